interface Summary {
  mean: number;
  /** With the divisor N - 1. */
  variance: number;
}

export function summaryOf(values: Float64Array): Summary {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i] - values[0];
  const mean = values[0] + total / values.length;
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - mean) ** 2;
  return { mean, variance: squares / (values.length - 1) };
}

const standardError = (values: Float64Array): number => Math.sqrt(summaryOf(values).variance / values.length);

/** What the estimates from N draws do over many runs. */
export interface Repeated {
  size: number;
  runs: number;
  /** The average of the estimates, each with its standard error. The second variance divides by N. */
  mean: [number, number];
  variance: [number, number];
  biasedVariance: [number, number];
  /** Of the mean. */
  squaredError: number;
}

const SIZES = [3, 10, 30, 100, 300, 1000, 3000, 10_000];

/** Cuts one long sample into runs of each size. */
export function repeatedRuns(values: Float64Array, trueMean: number): Repeated[] {
  return SIZES.map((size) => {
    const runs = Math.min(20_000, Math.floor(values.length / size));
    const summaries = Array.from({ length: runs }, (_, i) => summaryOf(values.subarray(i * size, (i + 1) * size)));
    const average = (of: (summary: Summary) => number): [number, number] => {
      const estimates = Float64Array.from(summaries, of);
      return [summaryOf(estimates).mean, standardError(estimates)];
    };
    return {
      size,
      runs,
      mean: average(({ mean }) => mean),
      variance: average(({ variance }) => variance),
      biasedVariance: average(({ variance }) => (variance * (size - 1)) / size),
      squaredError: average(({ mean }) => (mean - trueMean) ** 2)[0],
    };
  });
}

/** The least-squares slope of log y on log x. */
export function logSlope(points: [number, number][]): number {
  const [xs, ys] = [0, 1].map((i) => Float64Array.from(points, (point) => Math.log(point[i])));
  const { mean, variance } = summaryOf(xs);
  return xs.reduce((total, x, i) => total + (x - mean) * ys[i], 0) / (variance * (xs.length - 1));
}
