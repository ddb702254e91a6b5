import { createSharer } from '../../../src/rows/share-values.js';

/** By content, since a render may make its array, object or date anew each time. */
export function isEqual(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  const share = createSharer();
  return share(a) === share(b);
}
