import type { Database } from '../../hooks/index.js';
import { splitStatements } from '../sql/split-statements.js';
import type { Outcome, PlanStep } from './outcome.js';
import { blaming } from './statement-error.js';

interface PlanRow {
  id: number;
  parent: number;
  detail: string;
}

/** The query plan of the text's last statement, which does not run. */
export async function explainSql(
  db: Database,
  text: string,
  signal: AbortSignal,
): Promise<Outcome> {
  const statement = splitStatements(text).at(-1);
  if (!statement) throw new Error('There is no statement to explain.');
  const subject = statement.sql.replace(/^EXPLAIN\s+(QUERY\s+PLAN\s+)?/i, '');
  const rows = await blaming(statement, async () => {
    const plan = await db.prepare<PlanRow>(`EXPLAIN QUERY PLAN ${subject}`);
    // So that the SQL of an application's live query can be pasted as it is.
    return plan.query(Array<null>(plan.parameterCount).fill(null), { signal });
  });
  return { result: { kind: 'plan', steps: stepsUnder(0, rows) } };
}

function stepsUnder(id: number, rows: PlanRow[]): PlanStep[] {
  return rows
    .filter((row) => row.parent === id && row.id !== id)
    .map((row) => ({ detail: row.detail, steps: stepsUnder(row.id, rows) }));
}
