import type { Mover } from "./chain.js";
import { Conditional } from "./conditional.js";
import { OTHER_SIDE, type Point, type Problem, type Side, SIDES } from "../data.js";
import { GroupMoves } from "./group-moves.js";
import { Frame } from "./frame.js";
import { Learner } from "./learner.js";
import { type ProposalStyle, SideUpdate } from "./side-update.js";
import { createWorkspace, toLanes } from "./workspace.js";

/** A person has many votes and a nearly normal conditional. A vote's is a wedge, but seldom has one long tail. */
function stylesFor(dims: number): Record<Side, ProposalStyle> {
  return {
    people: { overrelaxation: -0.65, degrees: 15, localShare: 0.8, hasGradient: true },
    // In one dimension the items' gradients cost more than they gain.
    items: { overrelaxation: -0.5, degrees: 6, localShare: 0.4, hasGradient: dims > 1 },
  };
}

/**
 * Metropolis within Gibbs without latent variables: all items, then all people, then the affine group.
 * `frameVariance` overrides the test of whether frames are worth using.
 */
export function adaptiveMover(problem: Problem, guide: Point, point: Point, frameVariance?: number): Mover {
  const styles = stylesFor(problem.dims);
  const workspace = createWorkspace(problem);
  const { kernel, cells } = workspace;
  const [personLearner, itemLearner] = SIDES.map(
    (side) => new Learner(workspace[side], new Conditional(problem, side), guide, styles[side].hasGradient),
  );
  const learners = { people: personLearner, items: itemLearner };
  const [people, items] = SIDES.map((side) => {
    const frame = new Frame(side, guide, problem.dims, workspace[OTHER_SIDE[side]], frameVariance);
    return new SideUpdate(side, point, workspace, learners[side], frame, styles[side]);
  });
  const group = new GroupMoves(problem, point);
  const load = (): void => {
    for (const side of SIDES) toLanes(point[side], problem.dims + 1, workspace[side], workspace[side].value);
  };
  load();
  kernel.refresh(cells);
  return {
    caches: [workspace.costs],
    logLikelihood: () => -kernel.totalCost(cells),
    kernel: {
      tuning: [people.tuning, items.tuning, group.tuning],
      statistics: () => ({ personAcceptance: people.acceptance.rate(), itemAcceptance: items.acceptance.rate() }),
      step(step) {
        group.step(step);
        load();
        if (group.changesLikelihood) kernel.refresh(cells);
        items.step(step);
        people.step(step);
      },
    },
  };
}
