/** `before.slice(start, oldEnd)` has become `after.slice(start, newEnd)`. */
export interface Difference {
  start: number;
  oldEnd: number;
  newEnd: number;
}

/** The one stretch outside which two texts are the same. */
export function differenceOf(before: string, after: string): Difference {
  let [start, oldEnd, newEnd] = [0, before.length, after.length];
  while (start < Math.min(oldEnd, newEnd) && before[start] === after[start]) start++;
  while (start < Math.min(oldEnd, newEnd) && before[oldEnd - 1] === after[newEnd - 1]) {
    oldEnd--;
    newEnd--;
  }
  return { start, oldEnd, newEnd };
}
