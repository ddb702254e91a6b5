import type { DatabaseError } from '../../hooks/index.js';
import type { SourceStatement } from '../sql/split-statements.js';
import { nameOf, tokensOf } from '../sql/tokens.js';

/** A failure, with the part of the text that caused it. */
export class StatementError extends Error {
  readonly code: string | undefined;
  readonly from: number;
  readonly to: number;

  constructor(cause: DatabaseError, statement: SourceStatement) {
    super(cause.message, { cause });
    const { from, to } = placeOf(cause, statement.sql);
    this.code = cause.code;
    this.from = statement.from + from;
    this.to = statement.from + to;
  }
}

/** Lays what `work` throws at the statement's door. */
export async function blaming<T>(statement: SourceStatement, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw new StatementError(error as DatabaseError, statement);
  }
}

/** The token that SQLite points at, or else the one that it names, or else all of the statement. */
function placeOf(error: DatabaseError, sql: string): { from: number; to: number } {
  const tokens = [...tokensOf(sql)];
  // What ran may have had the statement inside it.
  const start = Math.max(error.sql?.indexOf(sql) ?? 0, 0);
  const offset = error.offset === undefined ? undefined : error.offset - start;
  const missing = /^no such \w+: (?:.*\.)?(.+)$/.exec(error.message)?.[1];
  const culprit = tokens.find((token) =>
    offset === undefined ? nameOf(token) === missing : token.to > offset,
  );
  return culprit ?? { from: 0, to: sql.length };
}
