/** Random choices that are the same for the same seed, so that a demo's data is too. */
export function seededRandom(seed: number) {
  let state = seed;
  /** From 0 up to 1. A linear congruential generator is plenty for demo data. */
  function next() {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  }
  const between = (least: number, most: number) => least + Math.floor(next() * (most - least + 1));
  const pick = <Item>(items: readonly Item[]) => items[between(0, items.length - 1)]!;
  return { next, between, pick };
}
