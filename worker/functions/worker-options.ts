import { DatabaseError } from '../../src/contract/errors.js';
import type { Param } from '../../src/contract/values/value.js';
import { RESERVED_PREFIX } from '../tracking/reserved-names.js';

// SQL is untyped, so each function says for itself what it takes.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Any = any;

type Result = Param | undefined;

/** With `deterministic`, equal arguments must give equal results. An index can then use it. */
type ScalarFunction =
  ((...args: Any[]) => Result) | { run: (...args: Any[]) => Result; deterministic?: boolean };

interface Aggregate {
  /** Makes the first state of a group. */
  start: () => unknown;
  /** Returns the state after one more row. If it returns nothing, the state stays the same object. */
  step: (state: Any, ...args: Any[]) => unknown;
  /** Default: the last state itself. */
  result?: (state: Any) => Result;
}

/** What an application adds to SQL, each by its name. */
export interface WorkerOptions {
  functions?: Record<string, ScalarFunction>;
  aggregates?: Record<string, Aggregate>;
  /** As for `Array.prototype.sort`. */
  collations?: Record<string, (a: string, b: string) => number>;
}

/** What the library's own SQL relies on. Any other function of SQLite's can be replaced. */
const KEPT = new RegExp(`^(${RESERVED_PREFIX}|(binary|nocase|rtrim|changes|total_changes)$)`, 'i');
const MAX_NAME_BYTES = 255;

export function checkWorkerOptions(
  { functions = {}, aggregates = {}, collations = {}, ...unknown }: WorkerOptions,
  owner = 'startWorker',
): void {
  for (const name of Object.keys(unknown)) {
    throw new DatabaseError(
      'INVALID_ARGUMENT',
      `The options of ${owner} are functions, aggregates and collations, and not ${name}.`,
    );
  }
  const check = (
    entries: Record<string, Any>,
    isValid: (entry: Any) => boolean,
    form: string,
  ): void => {
    for (const [name, entry] of Object.entries(entries)) {
      const isFree =
        !KEPT.test(name) &&
        /^[^\0]+$/.test(name) &&
        new TextEncoder().encode(name).length <= MAX_NAME_BYTES;
      if (isFree && isValid(entry)) continue;
      throw new DatabaseError(
        'INVALID_ARGUMENT',
        `In ${owner}, "${name}" ${isFree ? `must be ${form}` : 'is a name that cannot be used'}.`,
      );
    }
  };
  const isFunction = (value: unknown): boolean => typeof value === 'function';
  check(
    functions,
    (entry) => isFunction(entry?.run ?? entry),
    'a function, or { run, deterministic }',
  );
  check(
    aggregates,
    (entry) => [entry?.start, entry?.step, entry?.result ?? entry?.step].every(isFunction),
    '{ start, step, result }, each a function',
  );
  check(collations, isFunction, '(a, b) => number');
}
