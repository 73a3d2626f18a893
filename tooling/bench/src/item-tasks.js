// Our side of the item response benchmarks. Each loads only what it runs, since its process is what is measured.

function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** The mean CPU seconds of a fit with standard errors and EAP scores, over a window that follows a like one. */
export async function timeMml(name, data, window, options) {
  const { [name]: fitItems } = await import("@thetakit/irt");
  async function repeat() {
    const before = cpuSeconds();
    for (let repeats = 1; ; repeats++) {
      const { converged, details } = await fitItems(data, { method: "mml", standardErrors: true, ...options });
      const spent = cpuSeconds() - before;
      if (spent >= window) return { seconds: spent / repeats, converged, logLikelihood: details.logLikelihood };
    }
  }
  await repeat();
  return repeat();
}

export async function fitScales(method, reverse) {
  const [{ loadResponses }, { fitGrm }, { pointEstimates }] = await Promise.all(
    ["datasets", "irt", "posterior"].map((name) => import(`@thetakit/${name}`)),
  );
  const fit = await fitGrm(await loadResponses("bfi"), { scales: "scale", reverse, method, seed: 1 });
  return { converged: fit.converged, correlations: [...pointEstimates(fit, "correlation")] };
}

export async function fitPlugIn(data, options) {
  const { fitModel } = await import("@thetakit/mcmc");
  const { default: model } = await import("../../../apps/examples/log-log/model.js");
  return fitModel(model, data, options);
}

export async function runCommand(...words) {
  process.argv.splice(2, Infinity, ...words);
  await import("../../../apps/cli/dist/main.js");
}
