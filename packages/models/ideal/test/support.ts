import { mcseMean, mcseSd, elementChains, summarize } from "@thetakit/posterior";
import { expectWithinMonteCarloError } from "@thetakit/test-kit";

/** Priors under which tiny simulated data are neither empty of information nor separated. */
export const MILD = { discriminationSd: 1.2, difficultySd: 1 };

export const silent = { note() {}, warn() {}, drop() {} };

/** Means, and sds where the reference has any, agree within Monte Carlo error. `elements` picks ours. */
export function expectPosterior(draws, name, reference, elements = [...reference.mean.keys()]) {
  const rows = summarize(draws, name, { diagnostics: false });
  const chains = elements.map((element) => elementChains(draws, name, element));
  expectWithinMonteCarloError(
    { value: elements.map((element) => rows[element].estimate), mcse: chains.map((each) => mcseMean(each)) },
    { value: reference.mean, mcse: reference.mcse },
    `mean of ${name}`,
  );
  if (!reference.sd) return;
  expectWithinMonteCarloError(
    { value: elements.map((element) => rows[element].sd), mcse: chains.map((each) => mcseSd(each)) },
    { value: reference.sd, mcse: reference.sd.map((sd, place) => sd / Math.sqrt(2 * reference.ess_bulk[place])) },
    `sd of ${name}`,
  );
}
