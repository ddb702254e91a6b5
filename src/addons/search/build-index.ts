import { check, type Transaction } from '../../addon-api.js';
import { quoteIdentifier } from '../../contract/values/identifier.js';
import {
  indexScript,
  RIVALS_DEFINITION,
  UNIQUE_KEYS,
  type KeyPart,
} from '../../contract/stored/search-index.js';

export interface IndexPlan {
  table: string;
  columns: readonly string[];
  name: string;
  tokenize: string;
  prefix: readonly number[];
  /** It is built for `searchIndexes`, and not by a migration. */
  isDeclared?: boolean;
}

/** Stored in the definition, which exports and rebuilds keep, so it must never change. */
const DECLARED = '/* searchIndexes */ ';

const COLUMNS = "SELECT name, pk FROM pragma_table_xinfo(?, 'main')";
const KINDS = "SELECT type, wr FROM pragma_table_list(?) WHERE schema = 'main'";
const DEFINITION = `SELECT sql FROM main.sqlite_schema
  WHERE type IN ('table', 'view') AND name = ? COLLATE NOCASE`;

export async function buildIndex(tx: Transaction, plan: IndexPlan): Promise<void> {
  await checkPlan(tx, plan);
  const keys = await tx.query<KeyPart>(UNIQUE_KEYS, [plan.table]);
  await tx.executeScript(
    indexScript({ ...plan, definition: definitionOf(plan), sources: plan.columns, keys }),
  );
}

/** As the schema then holds it. */
export function definitionOf({ name, columns, tokenize, prefix, isDeclared }: IndexPlan): string {
  const parts = [
    ...columns.map(quoteIdentifier),
    `tokenize = '${tokenize.replaceAll("'", "''")}'`,
    ...prefix.map((length) => `prefix = ${length}`),
  ];
  return `CREATE VIRTUAL TABLE ${quoteIdentifier(name)} ${isDeclared ? DECLARED : ''}USING fts5(${parts.join(', ')})`;
}

export function isMadeByMigration({ name }: IndexPlan, definition: string): boolean {
  return definition.startsWith(`CREATE VIRTUAL TABLE ${quoteIdentifier(name)} USING fts5(`);
}

export async function checkPlan(
  tx: Transaction,
  { table, name, columns: wanted }: IndexPlan,
): Promise<void> {
  const source = await tx.queryOne<{ type: string; wr: number }>(KINDS, [table]);
  check(
    source?.type === 'table',
    `There is no table ${table} to index. Make it in an earlier migration.`,
  );
  await checkReplaceable(tx, name, /\bUSING\s+fts5\b/i);
  await checkReplaceable(tx, `${name}_rivals`, RIVALS_DEFINITION);
  const columns = await tx.query<{ name: string; pk: number }>(COLUMNS, [table]);
  for (const column of wanted) {
    const isThere = columns.some(({ name }) => name.toLowerCase() === column.toLowerCase());
    check(isThere, `${table} has no column ${column} to index.`);
  }
  // Without a primary key, VACUUM may number the rows anew.
  check(
    !source.wr &&
      columns.some(({ pk }) => pk) &&
      !columns.some(({ name }) => /^rowid$/i.test(name)),
    `To be indexed, ${table} needs a primary key and its rowid: no WITHOUT ROWID, and no column of that name.`,
  );
}

/** A table of this name is about to be dropped, so it must be what an earlier build made. */
async function checkReplaceable(tx: Transaction, name: string, ours: RegExp): Promise<void> {
  const existing = await tx.queryOne<{ sql: string }>(DEFINITION, [name]);
  check(
    !existing || ours.test(existing.sql),
    `${name} exists, and is no part of an index. Pass another name.`,
  );
}
