import type { Database } from '../../addon-api.js';
import { DatabaseError } from '../../contract/errors.js';
import type { AskResult } from './read-reply.js';

export interface Refusal {
  /** In words for both the model and the user. */
  reason: string;
  /** What compiling the SQL threw. */
  cause?: DatabaseError;
}

const NO_ANSWER = 'The reply holds no JSON object with the query as text in "sql".';
const NOT_A_QUERY = 'The statement is not a SELECT that only reads.';
const SEVERAL = 'The SQL holds several statements, and only one is allowed.';
const HAS_PARAMETERS = 'The query has parameters. Its values must be written as literals.';

const COMMENT = /--[^\n]*|\/\*[^]*?(?:\*\/|$)/g;
const QUERY_START = /^[\s;]*(SELECT|WITH|VALUES)\b/i;

/** Why an answer cannot be used, if it cannot. Its SQL is compiled, and never run. */
export async function refusalOf(db: Database, answer?: AskResult): Promise<Refusal | undefined> {
  if (!answer) return { reason: NO_ANSWER };
  const { sql, explanation } = answer;
  if (!sql) return { reason: explanation ? `The reply says: ${explanation}` : NO_ANSWER };
  try {
    const { readOnly, parameterCount } = await db.prepare(sql);
    // Some pragmas count as reads too, and so does EXPLAIN of anything.
    if (!readOnly || !QUERY_START.test(sql.replace(COMMENT, ' '))) return { reason: NOT_A_QUERY };
    return parameterCount > 0 ? { reason: HAS_PARAMETERS } : undefined;
  } catch (error) {
    if (!(error instanceof DatabaseError)) throw error;
    const reason = reasonFor(error);
    if (!reason) throw error;
    return { reason, cause: error };
  }
}

/** Undefined when the database is at fault, and not the SQL. */
function reasonFor({ code, message }: DatabaseError): string | undefined {
  if (code === 'MULTIPLE_STATEMENTS') return SEVERAL;
  if (code === 'STATEMENT_REFUSED' || code === 'SQLITE_AUTH') return NOT_A_QUERY;
  if (code === 'INVALID_ARGUMENT') return message;
  return /^SQLITE_(ERROR|TOOBIG)/.test(code) ? `SQLite says: ${message}` : undefined;
}
