/** A slow contender takes fewer samples. They are long ones, so they vary less. */
const BUDGET_MS = 1500;
const WARM_UP_SHARE = 1 / 4;

export interface SampleCount {
  atLeast: number;
  atMost: number;
}

/** The median of what `measure` returns, after a warm-up. Each call gets a new index. */
export async function sample(
  { atLeast, atMost }: SampleCount,
  measure: (index: number) => Promise<number>,
): Promise<number> {
  let index = 0;
  const repeat = async (least: number, most: number, budgetMs: number) => {
    const deadline = performance.now() + budgetMs;
    const times: number[] = [];
    while (times.length < least || (times.length < most && performance.now() < deadline)) {
      times.push(await measure(index++));
    }
    return times;
  };
  await repeat(1, Math.floor(atMost * WARM_UP_SHARE), BUDGET_MS * WARM_UP_SHARE);
  return median(await repeat(atLeast, atMost, BUDGET_MS));
}

/** In the place of `sample`: the first time alone, with no warm-up. */
export const sampleOnce: typeof sample = (_count, measure) => measure(0);

export async function timed<T>(work: () => Promise<T>): Promise<{ ms: number; result: T }> {
  const start = performance.now();
  const result = await work();
  return { ms: performance.now() - start, result };
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)]! + sorted[Math.ceil(middle)]!) / 2;
}
