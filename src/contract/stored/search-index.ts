// The SQL of a full-text index. The page builds one from its definition, and the worker builds it
// again from what the schema holds (`worker/search/`), so the text of what is made must stay readable
// to it.
//
// The index has its own copy of the text. One that reads the table's must be told a row's old values
// to forget it, and so is left damaged by REPLACE, whose deletions fire no trigger.

import { quoteIdentifier } from '../values/identifier.js';

export interface IndexLayout {
  name: string;
  /** Its `CREATE VIRTUAL TABLE`. */
  definition: string;
  columns: readonly string[];
  table: string;
  /** For each of `columns`, the table's column that fills it, if there is one. */
  sources: readonly (string | null)[];
  keys: readonly KeyPart[];
}

/** A row of `UNIQUE_KEYS`. */
export interface KeyPart {
  key: string;
  column: string;
  collation: string;
}

export const UNIQUE_KEYS = `SELECT list.name AS key, part.name AS column, part.coll AS collation
  FROM pragma_index_list(?, 'main') AS list, pragma_index_xinfo(list.name, 'main') AS part
  WHERE list."unique" AND part.key AND part.name NOT NULL`;

/**
 * Whether table ?1 was made after index ?2, and so is not the table that the index was filled from.
 * VACUUM and a dump keep the order of plain tables, such as FTS5's own, but not of virtual ones.
 */
export const IS_REBUILT = `(SELECT rowid FROM main.sqlite_schema WHERE type = 'table' AND name = ?1 COLLATE NOCASE) >
  (SELECT rowid FROM main.sqlite_schema WHERE type = 'table' AND name = ?2 || '_config' COLLATE NOCASE)`;

/** Tells the definition of an index's `…_rivals` from that of a table that only has its name. */
export const RIVALS_DEFINITION = /" \(id INTEGER\)$/;

const SUFFIXES = ['insert', 'update', 'delete', 'before_insert', 'before_update', 'sweep'];

export function triggerNames(index: string): string[] {
  return SUFFIXES.map((suffix) => `${index}_${suffix}`);
}

export function dropTriggersScript(index: string): string {
  return triggerNames(index)
    .map((name) => `DROP TRIGGER IF EXISTS ${quoteIdentifier(name)};`)
    .join('\n');
}

/** Makes the index anew, fills it, and adds the triggers that keep it in step. */
export function indexScript(layout: IndexLayout): string {
  const { name } = layout;
  const [table, index] = [quoteIdentifier(layout.table), quoteIdentifier(name)];
  const columns = layout.columns.map(quoteIdentifier);
  const sources = layout.sources.map((source) =>
    source === null ? null : quoteIdentifier(source),
  );
  const named = (suffix: string): string => quoteIdentifier(`${name}_${suffix}`);
  const trigger = (suffix: string, event: string, body: string, when = ''): string =>
    `CREATE TRIGGER ${named(suffix)} ${event} ON ${table} ${when} BEGIN ${body} END;`;

  const copy = `INSERT INTO ${index} (rowid, ${columns.join(', ')})
    SELECT rowid, ${sources.map((source) => source ?? 'NULL').join(', ')} FROM ${table} AS source`;
  // Not from `new`: another trigger may have fired first, and changed, deleted or restored the row.
  const refresh = (...rowids: string[]): string =>
    rowids.map((rowid) => `DELETE FROM ${index} WHERE rowid = ${rowid}; `).join('') +
    `${copy} WHERE rowid IN (${rowids.join(', ')});`;
  const hasChanged = ['rowid', ...sources.filter((source) => source !== null)]
    .map((column) => `old.${column} IS NOT new.${column} COLLATE BINARY`)
    .join(' OR ');

  // REPLACE also removes rows that share a unique key with the new one. Those are noted before each
  // write, and dropped from the index after it if they are gone.
  const rivals = named('rivals');
  const notes = conditionsOf(layout.keys)
    .map((condition) => `INSERT INTO ${rivals} SELECT rowid FROM ${table} WHERE ${condition};`)
    .join(' ');
  const sweep =
    notes &&
    `DELETE FROM ${index} WHERE rowid IN (SELECT id FROM ${rivals} AS rival
    WHERE NOT EXISTS (SELECT 1 FROM ${table} AS kept WHERE kept.rowid = rival.id)); DELETE FROM ${rivals};`;

  const statements = [
    dropTriggersScript(name),
    `DROP TABLE IF EXISTS ${index}; DROP TABLE IF EXISTS ${rivals};`,
    `${layout.definition};`,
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
  return statements.join('\n');
}

/** For each unique key, what a row that shares it with the new row satisfies. */
function conditionsOf(parts: readonly KeyPart[]): string[] {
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
