/** The mean and spread of each coordinate over a window of draws, by Welford's recursion. */
export class RunningVariances {
  /** For the kernel's `tuning`. `squares` are sums of squared deviations from the mean. */
  readonly buffers: Record<"count" | "mean" | "squares", Float64Array>;

  constructor(size: number) {
    this.buffers = { count: new Float64Array(1), mean: new Float64Array(size), squares: new Float64Array(size) };
  }

  add(point: Float64Array): void {
    const { mean, squares } = this.buffers;
    const count = ++this.buffers.count[0];
    for (let place = 0; place < mean.length; place++) {
      const gap = point[place] - mean[place];
      mean[place] += gap / count;
      squares[place] += gap * (point[place] - mean[place]);
    }
  }

  clear(): void {
    for (const buffer of Object.values(this.buffers)) buffer.fill(0);
  }
}
