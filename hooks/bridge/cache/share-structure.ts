import { isPlainObject } from '../../../src/rows/share-values.js';

type Container = Record<string, unknown>;

/** Results of live queries, whose unchanged rows are shared already. */
export const liveResults = new WeakSet<object>();

export function markLive(data: unknown): void {
  if (Object(data) === data) liveResults.add(data as object);
}

/**
 * Keeps the parts of `last` that `next` equals, for what `select` returns. TanStack's own sharing
 * goes by index and copies, so a row inserted at the top would make every other row a new object.
 */
export function shareStructure(last: unknown, next: unknown): unknown {
  if (last === next || liveResults.has(next as object)) return next;
  if (last instanceof Date && next instanceof Date) return +last === +next ? last : next;
  const isArray = Array.isArray(next);
  if (isArray ? !Array.isArray(last) : !isPlainObject(last) || !isPlainObject(next)) return next;

  const [before, after] = [last as Container, next as Container];
  const moved = isArray ? new Set(last as unknown[]) : undefined;
  const keys = Object.keys(after);
  let isSame = keys.length === Object.keys(before).length;
  let copy: Container | undefined;
  for (const key of keys) {
    const value = moved?.has(after[key]) ? after[key] : shareStructure(before[key], after[key]);
    isSame &&= value === before[key] && Object.hasOwn(before, key);
    if (Object.is(value, after[key])) continue;
    copy ??= (isArray ? [...next] : { ...after }) as Container;
    copy[key] = value;
  }
  return isSame ? last : (copy ?? next);
}
