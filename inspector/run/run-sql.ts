import type { Database } from '../../hooks/index.js';
import { splitStatements } from '../sql/split-statements.js';
import type { Outcome } from './outcome.js';
import { runScript } from './run-script.js';
import { runStatement } from './run-statement.js';

/** Runs what a user typed. What one statement is to blame for is thrown as a `StatementError`. */
export async function runSql(db: Database, text: string, signal: AbortSignal): Promise<Outcome> {
  const statements = splitStatements(text);
  if (statements.length === 0) throw new Error('There is no statement to run.');
  return statements.length === 1
    ? runStatement(db, statements[0]!, signal)
    : runScript(db, statements, signal);
}
