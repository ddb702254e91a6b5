// The index has its own copy of the text. One that reads the table's must be told a row's old values
// to forget it, and so is left damaged by REPLACE, whose deletions fire no trigger.

import { check } from '../check.js';
import type { Transaction } from '../client/database.js';
import { quoteIdentifier } from '../values/identifier.js';

export interface IndexPlan {
  table: string;
  columns: readonly string[];
  name: string;
  tokenize: string;
  prefix: readonly number[];
}

interface KeyPart {
  key: string;
  column: string;
  collation: string;
}

const COLUMNS = "SELECT name, pk FROM pragma_table_xinfo(?, 'main')";
const KINDS = "SELECT type, wr FROM pragma_table_list(?) WHERE schema = 'main'";
const DEFINITION = `SELECT sql FROM main.sqlite_schema
  WHERE type IN ('table', 'view') AND name = ? COLLATE NOCASE`;
const UNIQUE_KEYS = `SELECT list.name AS key, part.name AS column, part.coll AS collation
  FROM pragma_index_list(?, 'main') AS list, pragma_index_xinfo(list.name, 'main') AS part
  WHERE list."unique" AND part.key AND part.name NOT NULL`;

const SUFFIXES = ['insert', 'update', 'delete', 'before_insert', 'before_update', 'sweep'];

export async function buildIndex(tx: Transaction, plan: IndexPlan): Promise<void> {
  await checkPlan(tx, plan);
  const { name, tokenize, prefix } = plan;
  const [table, index] = [quoteIdentifier(plan.table), quoteIdentifier(name)];
  const columns = plan.columns.map(quoteIdentifier);
  const named = (suffix: string): string => quoteIdentifier(`${name}_${suffix}`);
  const trigger = (suffix: string, event: string, body: string, when = ''): string =>
    `CREATE TRIGGER ${named(suffix)} ${event} ON ${table} ${when} BEGIN ${body} END;`;

  const options = [
    `tokenize = '${tokenize.replaceAll("'", "''")}'`,
    ...prefix.map((length) => `prefix = ${length}`),
  ];
  const copy = `INSERT INTO ${index} (rowid, ${columns.join(', ')})
    SELECT rowid, ${columns.join(', ')} FROM ${table} AS source`;
  // Not from `new`: another trigger may have fired first, and changed, deleted or restored the row.
  const refresh = (...rowids: string[]): string =>
    rowids.map((rowid) => `DELETE FROM ${index} WHERE rowid = ${rowid}; `).join('') +
    `${copy} WHERE rowid IN (${rowids.join(', ')});`;
  const hasChanged = ['rowid', ...columns]
    .map((column) => `old.${column} IS NOT new.${column} COLLATE BINARY`)
    .join(' OR ');

  // REPLACE also removes rows that share a unique key with the new one. Those are noted before each
  // write, and dropped from the index after it if they are gone.
  const rivals = named('rivals');
  const notes = conditionsOf(await tx.query<KeyPart>(UNIQUE_KEYS, [plan.table]))
    .map((condition) => `INSERT INTO ${rivals} SELECT rowid FROM ${table} WHERE ${condition};`)
    .join(' ');
  const sweep =
    notes &&
    `DELETE FROM ${index} WHERE rowid IN (SELECT id FROM ${rivals} AS rival
    WHERE NOT EXISTS (SELECT 1 FROM ${table} AS kept WHERE kept.rowid = rival.id)); DELETE FROM ${rivals};`;

  const statements = [
    ...SUFFIXES.map((suffix) => `DROP TRIGGER IF EXISTS ${named(suffix)};`),
    `DROP TABLE IF EXISTS ${index}; DROP TABLE IF EXISTS ${rivals};`,
    `CREATE VIRTUAL TABLE ${index} USING fts5(${[...columns, ...options].join(', ')});`,
    `${copy};`,
    trigger('insert', 'AFTER INSERT', `${sweep} ${refresh('new.rowid')}`),
    trigger('update', 'AFTER UPDATE', refresh('old.rowid', 'new.rowid'), `WHEN ${hasChanged}`),
    trigger('delete', 'AFTER DELETE', refresh('old.rowid')),
  ];
  if (notes) {
    statements.push(
      `CREATE TABLE ${rivals} (id INTEGER);`,
      trigger('before_insert', 'BEFORE INSERT', notes),
      trigger('before_update', 'BEFORE UPDATE', notes),
      trigger('sweep', 'AFTER UPDATE', sweep),
    );
  }
  await tx.executeScript(statements.join('\n'));
}

/** For each unique key, what a row that shares it with the new row satisfies. */
function conditionsOf(parts: KeyPart[]): string[] {
  const byKey = new Map<string, string[]>();
  for (const { key, column, collation } of parts) {
    const name = quoteIdentifier(column);
    byKey.set(key, [
      ...(byKey.get(key) ?? []),
      `${name} = new.${name} COLLATE ${quoteIdentifier(collation)}`,
    ]);
  }
  return Array.from(byKey.values(), (tests) => tests.join(' AND '));
}

async function checkPlan(
  tx: Transaction,
  { table, name, columns: wanted }: IndexPlan,
): Promise<void> {
  const source = await tx.queryOne<{ type: string; wr: number }>(KINDS, [table]);
  check(
    source?.type === 'table',
    `There is no table ${table} to index. Make it in an earlier migration.`,
  );
  await checkReplaceable(tx, name, /\bUSING\s+fts5\b/i);
  await checkReplaceable(tx, `${name}_rivals`, /" \(id INTEGER\)$/);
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
