export interface GeneralizedPareto {
  shape: number;
  scale: number;
}

/** The mean of log(1 − θx). Multiplying the factors takes a logarithm now and then instead of one for each. */
function meanLogFactor(excesses: Float64Array, theta: number): number {
  let total = 0;
  let product = 1;
  for (let place = 0; place < excesses.length; place++) {
    const factor = 1 - theta * excesses[place];
    const next = product * factor;
    if (next < 1e200 && next > 1e-200) product = next;
    else {
      total += Math.log(product) + Math.log(factor);
      product = 1;
    }
  }
  return (total + Math.log(product)) / excesses.length;
}

/**
 * Zhang and Stephens's (2009) estimate from rising excesses, with the shape drawn towards 0.5 as in Vehtari et al.
 * (2024). NaN where a quarter of the excesses are zero.
 */
export function fitGeneralizedPareto(excesses: Float64Array): GeneralizedPareto {
  const size = excesses.length;
  const points = 30 + Math.floor(Math.sqrt(size));
  const quartile = excesses[Math.floor(size / 4 + 0.5) - 1];
  let peak = -Infinity;
  let mass = 0;
  let moment = 0;
  for (let point = 0; point < points; point++) {
    const theta = 1 / excesses[size - 1] + (1 - Math.sqrt(points / (point + 0.5))) / (3 * quartile);
    const shape = meanLogFactor(excesses, theta);
    const profile = size * (Math.log(-theta / shape) - shape - 1);
    if (!Number.isFinite(profile)) continue;
    const rescale = Math.exp(Math.min(peak - profile, 0));
    peak = Math.max(peak, profile);
    const weight = Math.exp(profile - peak);
    mass = mass * rescale + weight;
    moment = moment * rescale + weight * theta;
  }
  const theta = moment / mass;
  const shape = meanLogFactor(excesses, theta);
  return { shape: (size * shape + 5) / (size + 10), scale: -shape / theta };
}

export function generalizedParetoQuantile(probability: number, { shape, scale }: GeneralizedPareto): number {
  const exponential = -Math.log1p(-probability);
  return scale * (shape === 0 ? exponential : Math.expm1(shape * exponential) / shape);
}
