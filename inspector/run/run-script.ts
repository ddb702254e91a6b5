import type { Database, DatabaseError, Queryable, Row } from '../../hooks/index.js';
import { isQuery, type SourceStatement } from '../sql/split-statements.js';
import type { FixedResult, Outcome } from './outcome.js';
import { fixedResult, runStatement, writesRows } from './run-statement.js';
import { blaming, StatementError } from './statement-error.js';

/** Of a query that later statements follow, and that therefore cannot be paged. */
const MAX_KEPT_ROWS = 10_000;

const CONTROL_VERBS = new Set(['BEGIN', 'COMMIT', 'END', 'ROLLBACK', 'SAVEPOINT', 'RELEASE']);
const DUMP_PRAGMA = /^PRAGMA\s+(foreign_keys|writable_schema)\s*[=(]/i;

/** The last rows that a script gave, and the SQL that gave them. */
interface Kept {
  sql: string;
  rows: Row[];
  isCut?: boolean;
}

interface Tally {
  changes?: number;
  kept?: Kept;
}

/** Runs several statements, all or nothing, and shows the last rows that one of them gave. */
export async function runScript(
  db: Database,
  statements: SourceStatement[],
  signal: AbortSignal,
): Promise<Outcome> {
  const { body, isRolledBack } = withoutOwnTransaction(statements);
  const tally: Tally = {};
  const onlyReads = body.every(isQuery);
  if (onlyReads) {
    // Outside a transaction, where a signal can stop them.
    await runEach(db, isRolledBack ? body : body.slice(0, -1), signal, tally);
  } else if (body.some(needsScriptRunner)) {
    await runAsDump(db, statements, signal);
  } else {
    await inTransaction(db, signal, isRolledBack, (tx) => runEach(tx, body, signal, tally));
  }

  const last = body.at(-1);
  let result: Outcome['result'] = tally.kept && (await describeKept(db, tally.kept));
  if (last && isQuery(last) && !isRolledBack) {
    try {
      ({ result } = await runStatement(db, last, signal));
    } catch (error) {
      // What is committed must not be reported as failed or cancelled.
      if (onlyReads) throw error;
    }
  }
  return { result, changes: tally.changes, statements: statements.length, isRolledBack };
}

/** A script runs in a transaction anyway, so a BEGIN and COMMIT around all of it can go. */
function withoutOwnTransaction(statements: SourceStatement[]): {
  body: SourceStatement[];
  isRolledBack: boolean;
} {
  const ending = /^(COMMIT|END|(ROLLBACK))(\s+TRANSACTION)?$/i.exec(statements.at(-1)!.sql);
  const body = statements.slice(1, -1);
  const isRolledBack = ending?.[2] !== undefined;
  // Of several transactions, a ROLLBACK undoes only the last.
  const mayKeepSome = isRolledBack && body.some(({ verb }) => /^(BEGIN|COMMIT|END)$/.test(verb));
  return statements[0]!.verb === 'BEGIN' && ending && !mayKeepSome
    ? { body, isRolledBack }
    : { body: statements, isRolledBack: false };
}

function needsScriptRunner({ verb, sql }: SourceStatement): boolean {
  return CONTROL_VERBS.has(verb) || DUMP_PRAGMA.test(sql);
}

/** Only `executeScript` understands savepoints and a dump's pragmas, but it gives no rows. */
async function runAsDump(
  db: Database,
  statements: SourceStatement[],
  signal: AbortSignal,
): Promise<void> {
  const script = statements.map(({ sql }) => `${sql};`).join('\n');
  try {
    await db.executeScript(script, { signal });
  } catch (thrown) {
    const error = thrown as DatabaseError;
    // The error's SQL starts where the statement does, but may stop short of its end, or run on.
    const excerpt = error.sql?.replace(/…$/, '');
    const culprit = statements.find(
      ({ sql }) => excerpt && (excerpt.startsWith(`${sql};`) || sql.startsWith(excerpt)),
    );
    throw culprit ? new StatementError(error, culprit) : error;
  }
}

async function inTransaction(
  db: Database,
  signal: AbortSignal,
  shouldRollBack: boolean,
  work: (tx: Queryable) => Promise<void>,
): Promise<void> {
  const rollback = Symbol('rollback');
  const workAndEnd = async (tx: Queryable): Promise<void> => {
    await work(tx);
    if (shouldRollBack) throw rollback;
  };
  await db.transaction(workAndEnd, { signal }).catch((error: unknown) => {
    if (error !== rollback) throw error;
  });
}

async function runEach(
  target: Queryable,
  statements: SourceStatement[],
  signal: AbortSignal,
  tally: Tally,
): Promise<void> {
  for (const statement of statements) {
    await blaming(statement, async () => {
      if (isQuery(statement)) {
        tally.kept = await readSome(target, statement.sql, signal);
        return;
      }
      const { changes, rows } = await target.execute(statement.sql, [], { signal });
      if (writesRows(statement)) tally.changes = (tally.changes ?? 0) + changes;
      if (rows.length > 0) tally.kept = { sql: statement.sql, rows };
    });
  }
}

async function readSome(target: Queryable, query: string, signal: AbortSignal): Promise<Kept> {
  // Compiled alone first, so that a syntax error speaks of the user's SQL and not of ours.
  await target.queryOne(`EXPLAIN ${query}`, [], { signal });
  // Of a subquery's columns with one name, SQLite numbers the later ones.
  const sql = `SELECT * FROM (${query}) LIMIT ${MAX_KEPT_ROWS + 1}`;
  const rows = await target.query(sql, [], { signal });
  return { sql, rows: rows.slice(0, MAX_KEPT_ROWS), isCut: rows.length > MAX_KEPT_ROWS };
}

async function describeKept(
  db: Database,
  { sql, rows, isCut }: Kept,
): Promise<FixedResult | undefined> {
  // The rest of the script may have changed its tables, and then only the rows know their columns.
  const { columns } = await db.prepare(sql).catch(() => ({ columns: [] as string[] }));
  const names = Object.keys(rows[0] ?? {});
  const fits =
    rows.length === 0 ||
    (names.length === new Set(columns).size && names.every((name) => columns.includes(name)));
  const result = fixedResult(fits ? columns : [], rows);
  return result && { ...result, isCut };
}
