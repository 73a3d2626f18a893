// How a sweep's time and a chain's memory grow with the people and with the items, under each default sampler.
import { runTask } from "../measure.js";
import { figureRow } from "../rows.js";

const FACTOR = 10;
const MOST_GROWTH = 12;
const USUAL = { size: { people: 200, items: 60, factor: FACTOR }, warmup: 60 };
/** The length of a Hamiltonian trajectory follows the step size, which takes longer to settle. */
const HAMILTONIAN_WARMUP = 200;
const growthTasks = new URL("../limits/growth.js", import.meta.url);

const METHOD =
  "All three sizes are cut from one simulated table. Time is the mean after warm-up. Memory is the typed arrays " +
  "and WebAssembly memory that one chain adds, without the data and the kept draws.";

const leapsOf = ({ statistics }) => statistics["trajectory.leaps"];

function growthRows(benchmark, noun, [base, ...larger], limit) {
  return ["people", "items"].map((side, place) => {
    const measure = `growth of ${noun} at ${FACTOR} times the ${side}`;
    return figureRow({ benchmark, measure, ours: larger[place] / base, limit });
  });
}

const growthOf = (title, folder, name, settings) => () => {
  const subject = { module: `@thetakit/${folder}`, name, ...USUAL, ...settings };
  const chains = runTask(growthTasks, "measureGrowth", [subject]).result;
  const benchmark = `${title}, from ${subject.size.people} × ${subject.size.items}`;
  const times = chains.map(({ seconds }) => 1e6 * seconds);
  const memories = chains.map(({ bytes }) => bytes / 1024);
  return [
    figureRow({ benchmark, measure: "CPU microseconds per sweep", ours: times[0], note: settings?.note ?? METHOD }),
    ...growthRows(benchmark, "time per sweep", times, MOST_GROWTH),
    ...(leapsOf(chains[0]) ? growthRows(benchmark, "leapfrog steps per sweep", chains.map(leapsOf)) : []),
    figureRow({ benchmark, measure: "kilobytes per chain", ours: memories[0], note: METHOD }),
    ...growthRows(benchmark, "memory", memories, MOST_GROWTH),
  ];
};

/** The search for the main mode belongs to warm-up, as do the pilot runs of lsirm. */
const unfolding = { options: { modeTrials: 0 } };

/** The priors of the scales are too wide to draw realistic data from. */
const latentSpace = (response, scales) => ({
  warmup: HAMILTONIAN_WARMUP,
  truth: { response, parameters: { gamma: 1.5, abilitySd: 1, ...scales } },
  options: { response, sharedStart: false },
});

export default {
  ideal: growthOf("ideal", "ideal", "idealModel", { options: { keepUnanimous: true } }),
  idealDynamic: growthOf("ideal-dynamic", "ideal", "idealDynamicModel", { warmup: HAMILTONIAN_WARMUP }),
  pum: growthOf("pum", "pum", "pumModel", unfolding),
  pumDynamic: growthOf("pum-dynamic", "pum", "pumDynamicModel", unfolding),
  ggum: growthOf("ggum", "ggum", "ggumModel"),
  gum: growthOf("gum", "ggum", "gumModel"),
  lsirmBinary: growthOf("lsirm, binary", "lsirm", "lsirmModel", latentSpace("binary")),
  lsirmOrdinal: growthOf("lsirm, ordinal", "lsirm", "lsirmModel", latentSpace("ordinal")),
  lsirmContinuous: growthOf("lsirm, continuous", "lsirm", "lsirmModel", latentSpace("continuous", { noiseSd: 1 })),
  rsm: growthOf("rsm", "rasch", "rsmModel"),
  grsm: growthOf("grsm", "rasch", "grsmModel"),
  onePl: growthOf("1pl", "rasch", "onePlModel"),
  twoPl: growthOf("2pl", "rasch", "twoPlModel"),
  mixture: growthOf("mixture", "mixture", "mixtureModel", { truth: { components: 6, gamma: 5 } }),
};
