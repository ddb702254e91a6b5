import type { Database, Row } from '../../hooks/index.js';
import { countSql, WINDOW_ROWS, windowSql, type Query } from '../sql/result-sql.js';
import { isQuery, type SourceStatement } from '../sql/split-statements.js';
import type { FixedResult, LiveResult, Outcome } from './outcome.js';
import { blaming } from './statement-error.js';

export function runStatement(
  db: Database,
  statement: SourceStatement,
  signal: AbortSignal,
): Promise<Outcome> {
  return blaming(statement, async () => {
    const { columns, readOnly, parameterCount, query, execute } = await db.prepare(statement.sql);
    if (parameterCount > 0) throw new Error('Write values in place of the parameters.');
    if (isQuery(statement)) {
      return { result: await proveQuery(db, { sql: statement.sql, columns }, signal) };
    }
    if (readOnly) return { result: fixedResult(columns, await query([], { signal })) };
    const { changes, rows } = await execute([], { signal });
    return {
      result: fixedResult(columns, rows),
      changes: writesRows(statement) ? changes : undefined,
    };
  });
}

export function writesRows({ verb }: SourceStatement): boolean {
  return ['INSERT', 'REPLACE', 'UPDATE', 'DELETE'].includes(verb);
}

/** Undefined for a statement that gives no rows. Some pragmas name no columns until they run. */
export function fixedResult(described: string[], rows: Row[]): FixedResult | undefined {
  const columns = described.length > 0 ? [...new Set(described)] : Object.keys(rows[0] ?? {});
  return columns.length > 0 ? { kind: 'fixed', columns, rows } : undefined;
}

/** A live query cannot be stopped. So all that will be watched runs once first, with a signal. */
async function proveQuery(db: Database, query: Query, signal: AbortSignal): Promise<LiveResult> {
  const firstWindow = await db.query(windowSql(query), [0], { signal });
  let rowCount = firstWindow.length;
  if (rowCount === WINDOW_ROWS) {
    rowCount = (await db.queryOne<{ count: number }>(countSql(query), [], { signal }))!.count;
  }
  return { kind: 'live', query, firstWindow, rowCount };
}
