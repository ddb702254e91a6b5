import { isPlainObject } from '../../../src/rows/share-values.js';

type Container = Record<string, unknown>;

/** A value that goes deeper than this most likely holds itself. */
const MAX_DEPTH = 100;
const TOO_DEEP = Symbol();

/** Live results, and data set in their place. Their rows are as stored, and shared already. */
export const liveResults = new WeakSet<object>();

export function markLive(data: unknown): void {
  if (Object(data) === data) liveResults.add(data as object);
}

/**
 * Keeps the parts of `last` that `next` equals, for what `select` returns. TanStack's own sharing
 * goes by index and copies, so a row inserted at the top would make every other row a new object.
 */
export function shareStructure(last: unknown, next: unknown): unknown {
  try {
    return share(last, next, 0);
  } catch (thrown) {
    if (thrown === TOO_DEEP) return next; // A copy of any part would break the ring.
    throw thrown;
  }
}

function share(last: unknown, next: unknown, depth: number): unknown {
  if (depth > MAX_DEPTH) throw TOO_DEEP;
  if (last === next || liveResults.has(next as object)) return next;
  if (last instanceof Date && next instanceof Date) return Object.is(+last, +next) ? last : next;
  const isArray = Array.isArray(next);
  if (isArray ? !Array.isArray(last) : !isPlainObject(last) || !isPlainObject(next)) return next;

  const [before, after] = [last as Container, next as Container];
  const moved = isArray ? new Set(last as unknown[]) : undefined;
  const keys = Object.keys(after);
  let isSame = keys.length === Object.keys(before).length;
  let copy: Container | undefined;
  for (const key of keys) {
    const value = moved?.has(after[key]) ? after[key] : share(before[key], after[key], depth + 1);
    isSame &&= Object.is(value, before[key]) && Object.hasOwn(before, key);
    if (Object.is(value, after[key])) continue;
    copy ??= (isArray ? [...next] : { ...after }) as Container;
    copy[key] = value;
  }
  return isSame ? last : (copy ?? next);
}
