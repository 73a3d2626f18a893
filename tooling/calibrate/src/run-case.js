import { calibrate, gewekeTest } from "@thetakit/mcmc/testing";

const rounded = (value) => value && Number(value.toPrecision(2));

const figuresOf = ({ pValue, firstPValue, worst, tests, replications }) => ({
  pValue: rounded(pValue),
  firstPValue: rounded(firstPValue),
  worst,
  tests,
  replications,
});

const describe = ({ pValue, firstPValue, worst }) =>
  `p = ${firstPValue ? `${firstPValue}, then ` : ""}${pValue} (${worst})`;

/** Runs one case, prints a line, and returns its row of the results. */
export function runCase({ name, model, planted = false, geweke, ...settings }) {
  const { options, input, size, sampler } = settings;
  const started = process.cpuUsage();
  const ranks = calibrate(model, settings);
  const joint = geweke && gewekeTest(model, { options, input, size, sampler, rerun: true, ...geweke });
  const { user, system } = process.cpuUsage(started);
  const passed = ranks.passed && (joint?.passed ?? true);
  const row = {
    name,
    planted,
    outcome: planted ? (passed ? "MISSED" : "caught") : passed ? "passed" : "FAILED",
    ranks: figuresOf(ranks),
    joint: joint && figuresOf(joint),
    seconds: rounded((user + system) / 1e6),
  };
  const tests = `ranks ${describe(row.ranks)} in ${ranks.replications}${joint ? `, joint ${describe(row.joint)}` : ""}`;
  console.log(`${row.outcome}  ${name}: ${tests}, ${row.seconds} s`);
  if (passed === Boolean(planted)) {
    process.exitCode = 1;
    console.log(`        ranks by tenth: ${ranks.histogram.join(" ")}`);
  }
  return row;
}
