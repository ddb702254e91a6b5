import { DatabaseError } from '../../src/contract/errors.js';
import { misplacedOptionsMessage } from '../../src/contract/misplaced-options.js';
import { isTooLong, valueTooLargeError } from '../../src/contract/values/limits.js';
import type { BoundParams, SqlValue } from '../../src/contract/values/value.js';
import type { Compiled } from './compile.js';

/** Puts parameters in the statement's order. SQLite itself would take a missing one as NULL. */
export function matchParams({ parameters, raw }: Compiled, params: BoundParams): SqlValue[] {
  const refuse = (message: string): never => {
    throw new DatabaseError('INVALID_PARAMETERS', message, { sql: raw.sql });
  };

  if (Array.isArray(params)) {
    for (let i = 0; i < params.length; i++) checkLength(params[i], i + 1, raw);
    if (params.length === parameters.length) return params;
    refuse(
      `The statement takes ${parameters.length} parameter(s), but got ${params.length}. ` +
        'Pass one value for each placeholder; a ? inside quotes is only text.',
    );
  }

  const byName = params as Record<string, SqlValue>;
  const unused = new Set(Object.keys(byName));
  const refuseNamed = (message: string): never => {
    const strangers = Object.keys(byName).filter(
      (key) => !parameters.some((name) => name === key || name?.slice(1) === key),
    );
    // No hook that writes takes options there, and `enabled` may well be a column.
    return refuse((raw.isReadOnly && misplacedOptionsMessage(strangers)) || message);
  };
  const values = parameters.map((name) => {
    if (name === undefined) return refuseNamed('The statement has ? placeholders. Pass an array.');
    const key = Object.hasOwn(byName, name) ? name : name.slice(1);
    if (!Object.hasOwn(byName, key))
      refuseNamed(`Parameter ${name} is missing. Pass null for NULL.`);
    unused.delete(key);
    checkLength(byName[key], key, raw);
    return byName[key] ?? null;
  });
  if (unused.size > 0) {
    refuseNamed(
      `The statement has no parameter named ${[...unused].join(', ')}. Remove or rename it.`,
    );
  }
  return values;
}

/** SQLite would refuse it too, but only once it had been copied into a heap that never shrinks. */
function checkLength(
  value: SqlValue | undefined,
  label: number | string,
  raw: Compiled['raw'],
): void {
  if (typeof value === 'string' && isTooLong(value)) throw valueTooLargeError(label, raw.sql);
}
