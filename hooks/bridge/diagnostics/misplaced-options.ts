import { DatabaseError } from '../../../src/contract/errors.js';
import { misplacedOptionsMessage } from '../../../src/contract/misplaced-options.js';
import { isPlainObject } from '../../../src/rows/share-values.js';
import type { PlainStatement } from '../../../src/statement/plain-statement.js';

/**
 * Rewords the error for options in place of parameters. The worker says the same, but an option such
 * as `select` cannot be bound, and so never gets there.
 */
export function explainMisplacedOptions(error: DatabaseError, plain?: PlainStatement): Error {
  if (error.code !== 'INVALID_PARAMETERS' || !plain || !isPlainObject(plain.params)) return error;
  const { sql, params } = plain;
  const isInSql = (name: string): boolean => [...':@$'].some((sign) => sql.includes(sign + name));
  const message = misplacedOptionsMessage(Object.keys(params!).filter((name) => !isInSql(name)));
  return message ? new DatabaseError('INVALID_PARAMETERS', message, { sql }) : error;
}
