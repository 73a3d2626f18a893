// Starting positions: each period's first principal component, turned to agree with the periods before it.
import type { Responses } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { itemsByPeriod, membersByPeriod, type Paths } from "./spans.js";

const MOST_ROUNDS = 40;

/** The observed votes of one period, item by item, less each item's mean. */
interface Block {
  ends: number[];
  rows: number[];
  residuals: number[];
}

function centreVotes({ items, values }: Responses, people: number[], chosen: number[]): Block {
  const block: Block = { ends: [], rows: [], residuals: [] };
  for (const item of chosen) {
    const from = block.rows.length;
    let sum = 0;
    for (let row = 0; row < people.length; row++) {
      const vote = values[people[row] * items.length + item];
      if (Number.isNaN(vote)) continue;
      block.rows.push(row);
      block.residuals.push(vote);
      sum += vote;
    }
    for (let cell = from; cell < block.rows.length; cell++) block.residuals[cell] -= sum / (block.rows.length - from);
    block.ends.push(block.rows.length);
  }
  return block;
}

/** Alternating least squares over the observed cells, so that absence does not pull a person to the centre. */
function leadingComponent({ ends, rows, residuals }: Block, scores: Float64Array): void {
  const [products, squares] = [new Float64Array(scores.length), new Float64Array(scores.length)];
  for (let round = 0, change = 1; round < MOST_ROUNDS && change > 1e-3; round++) {
    products.fill(0);
    squares.fill(0.1);
    for (let item = 0, from = 0; item < ends.length; from = ends[item++]) {
      let product = 0;
      let square = 1;
      for (let cell = from; cell < ends[item]; cell++) {
        product += residuals[cell] * scores[rows[cell]];
        square += scores[rows[cell]] * scores[rows[cell]];
      }
      const loading = product / square;
      for (let cell = from; cell < ends[item]; cell++) {
        products[rows[cell]] += loading * residuals[cell];
        squares[rows[cell]] += loading * loading;
      }
    }
    const next = products.map((product, row) => product / squares[row]);
    const spread = Math.sqrt(next.reduce((sum, value) => sum + value * value, 0) / next.length) || 1;
    change = next.reduce((most, value, row) => Math.max(most, Math.abs(value / spread - scores[row])), 0);
    scores.set(next.map((value) => value / spread));
  }
}

/** Averages each path with its neighbours in time, since one period's component is noisy. */
function smooth({ starts }: Paths, values: Float64Array): Float64Array {
  const smoothed = new Float64Array(values.length);
  for (let person = 0; person + 1 < starts.length; person++) {
    for (let place = starts[person]; place < starts[person + 1]; place++) {
      const near = values.subarray(Math.max(starts[person], place - 2), Math.min(starts[person + 1], place + 3));
      smoothed[place] = near.reduce((sum, value) => sum + value, 0) / near.length;
    }
  }
  return smoothed;
}

/** Positions of about unit spread that depend on the data alone. `leaning` says which way each should lie, if known. */
export function startingPositions(responses: Responses, paths: Paths, leaning: Float64Array): Float64Array {
  const positions = new Float64Array(leaning.length);
  const memory = new Float64Array(responses.people.length);
  const random = new Random(1);
  const items = itemsByPeriod(paths);
  // An era is a run of periods tied by shared members. Each has a sign of its own to settle.
  const eras: number[][] = [];
  membersByPeriod(paths).forEach((members, period) => {
    const people = members.map(({ person }) => person);
    const scores = Float64Array.from(people, (person) => memory[person] + 0.1 * random.normal());
    leadingComponent(centreVotes(responses, people, items[period]), scores);
    const agreement = people.reduce((sum, person, row) => sum + memory[person] * scores[row], 0);
    if (members.every(({ person, position }) => position === paths.starts[person])) eras.push([]);
    members.forEach(({ person, position }, row) => {
      positions[position] = scores[row] === 0 ? memory[person] : agreement < 0 ? -scores[row] : scores[row];
      memory[person] = 0.7 * memory[person] + 0.3 * positions[position];
      eras[eras.length - 1].push(position);
    });
  });
  for (const era of eras) {
    const wanted = era.reduce((sum, place) => sum + leaning[place] * positions[place], 0);
    const farthest = era.reduce(
      (best, place) => (Math.abs(positions[place]) > Math.abs(best) ? positions[place] : best),
      0,
    );
    if ((wanted || farthest) < 0) for (const place of era) positions[place] *= -1;
  }
  return smooth(paths, positions);
}
