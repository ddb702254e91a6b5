import { DatabaseError } from '../../../src/contract/errors.js';
import type { ParsedStatement } from './parse-statement.js';
import { wordsOf } from './split-statements.js';

export function refusedError(message: string, sql?: string): DatabaseError {
  return new DatabaseError('STATEMENT_REFUSED', message, { sql });
}

/** Refuses what the platform would ignore, or answer by resetting the object. */
export function checkAllowed(statement: ParsedStatement): void {
  const reason = reasonToRefuse(statement);
  if (reason) throw refusedError(reason, statement.sql);
}

function reasonToRefuse({ verb, pragma, tokens }: ParsedStatement): string | undefined {
  if (/^(BEGIN|COMMIT|END|ROLLBACK|SAVEPOINT|RELEASE)$/.test(verb))
    return `A Durable Object has no ${verb}. Use transaction, which can be nested.`;
  if (verb === 'VACUUM') return 'A Durable Object has no VACUUM. Remove this statement.';
  if (pragma?.name === 'user_version')
    return 'A Durable Object has no user_version. Use the option migrations.';
  if (pragma?.name === 'foreign_keys' && !/^(1|ON|YES|TRUE)$/.test(pragma.value ?? 'ON')) {
    return (
      'In a Durable Object, foreign keys are off only in a migration. Move this work to one, or ' +
      'use PRAGMA defer_foreign_keys = ON.'
    );
  }
  const mayRollBack = tokens.some(
    ({ word }, at) =>
      word === 'ROLLBACK' &&
      /^(INSERT OR|UPDATE OR|ON CONFLICT|RAISE \()$/.test(wordsOf(tokens.slice(at - 2, at))),
  );
  if (mayRollBack)
    return 'A ROLLBACK by SQLite itself would reset the Durable Object. Write ABORT instead.';
  return undefined;
}
