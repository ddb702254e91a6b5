import { DatabaseError } from '../../../src/contract/errors.js';
import { parseScript, type ParsedStatement } from './parse-statement.js';

/** A script's statements without its own BEGIN and COMMIT, since all of it is one transaction. */
export function statementsOfScript(text: string): ParsedStatement[] {
  let isOpen = false;
  const statements = parseScript(text).filter(({ verb, sql }) => {
    if (!/^(BEGIN|COMMIT|END)$/.test(verb)) return true;
    if (isOpen === (verb === 'BEGIN')) {
      const message = isOpen
        ? 'cannot start a transaction within a transaction'
        : 'cannot commit - no transaction is active';
      throw new DatabaseError('SQLITE_ERROR', message, { sql });
    }
    isOpen = !isOpen;
    return false;
  });
  if (!isOpen) return statements;
  throw new DatabaseError(
    'INCOMPLETE_SCRIPT',
    'The script begins a transaction and never commits it, so it was probably cut short. ' +
      'Nothing was changed. Get the whole script, or end it with COMMIT.',
  );
}
