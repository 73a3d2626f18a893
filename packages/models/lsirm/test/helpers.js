import { lsirmDistances } from "@thetakit/lsirm";
import { elementChains, essBulk, mcseMean, mcseSd } from "@thetakit/posterior";
import { expectWithinMonteCarloError } from "@thetakit/test-kit";

export const PROPER = {
  abilityVarianceShape: 3,
  abilityVarianceScale: 3,
  noiseVarianceShape: 3,
  noiseVarianceScale: 3,
};

/** Five people by three items, with missing cells. */
export const rowsUpTo = (top) => [
  [0, top, 1],
  [top, null, 0],
  [1, 0, top],
  [null, 1, 1],
  [0, 0, null],
];

export const SILENT = { note() {}, warn() {}, drop() {} };

const chainsOf = (draws, name) =>
  draws.parameters[name].labels.map((_, element) => elementChains(draws, name, element));

/** The expected answers of the first five people, draw by draw, written from the definition of the model. */
function fittedOfFirstFive(fit) {
  const [ability, easiness, [gamma]] = ["ability", "easiness", "gamma"].map((name) => chainsOf(fit.draws, name));
  const slopes = fit.options.slopes === "2pl" && chainsOf(fit.draws, "discrimination");
  const width = fit.data.categories - 1;
  const link = fit.data.response === "continuous" ? (value) => value : (value) => 1 / (1 + Math.exp(-value));
  return [0, 1, 2, 3, 4].flatMap((person) =>
    chainsOf(lsirmDistances(fit, { person }), "distance").map((distances, item) =>
      distances.map((values, chain) =>
        values.map((distance, draw) => {
          const rest =
            (slopes ? slopes[item][chain][draw] : 1) * ability[person][chain][draw] - gamma[chain][draw] * distance;
          let sum = fit.data.lowestCode;
          for (let place = item * width; place < (item + 1) * width; place++)
            sum += link(rest + easiness[place][chain][draw]);
          return sum;
        }),
      ),
    ),
  );
}

const NAMES = {
  beta: "easiness",
  theta: "ability",
  alpha: "discrimination",
  gamma: "gamma",
  sigma_theta: "abilitySd",
  sigma: "noiseSd",
  slab_indicator: "slab",
  xi: "slabWeight",
  log_likelihood: "logLikelihood",
};

function quantityOf(fit, name) {
  if (name === "fitted_first5") return fittedOfFirstFive(fit);
  if (name === "log_gamma" || name === "log_alpha") {
    return quantityOf(fit, name.slice(4)).map((chains) => chains.map((chain) => chain.map(Math.log)));
  }
  if (name !== "item_distance") return chainsOf(fit.draws, NAMES[name]);
  return fit.data.responses.items.flatMap((_, item) =>
    chainsOf(lsirmDistances(fit, { item }), "distance").slice(item + 1),
  );
}

function momentsOf(chains) {
  const values = chains.flatMap((chain) => Array.from(chain));
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  return { mean, sd: Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1)) };
}

/** Every mean of the peer's run, and the SDs of its parameters, in units of the combined Monte Carlo error. */
export function expectPosterior(fit, posterior) {
  const pairs = Object.entries(posterior).flatMap(([name, reference]) =>
    quantityOf(fit, name)
      .map((chains, element) => {
        const keys = ["mean", "sd", "mcse", "mcse_sd", "ess_bulk"];
        const [mean, sd, mcse, sdError, ess] = keys.map((key) => [reference[key]].flat()[element]);
        return { name, chains, ours: momentsOf(chains), theirs: { mean, sd, mcse, sdError, ess } };
      })
      .filter(({ theirs }) => theirs.sd > 0),
  );
  const means = expectWithinMonteCarloError(
    { value: pairs.map(({ ours }) => ours.mean), mcse: pairs.map(({ chains }) => mcseMean(chains)) },
    { value: pairs.map(({ theirs }) => theirs.mean), mcse: pairs.map(({ theirs }) => theirs.mcse) },
    "mean",
  );
  // A discrimination's SD rests on a few draws far up a log-normal tail, so the SD of its log is compared instead.
  const spreads = pairs.filter(({ name }) => name === "log_alpha" || (name in NAMES && name !== "alpha"));
  const errors = spreads.map(({ chains }) => mcseSd(chains));
  // Where the reference gives no error for an SD, ours is carried over to its effective size.
  const theirErrors = spreads.map(
    ({ chains, theirs }, place) => theirs.sdError ?? errors[place] * Math.sqrt(essBulk(chains) / theirs.ess),
  );
  const sds = expectWithinMonteCarloError(
    { value: spreads.map(({ ours }) => ours.sd), mcse: errors },
    { value: spreads.map(({ theirs }) => theirs.sd), mcse: theirErrors },
    "SD",
  );
  return { count: pairs.length, means, sds };
}
