// What lists and groups have in common.

import type { ChangedRow } from '../tracking/changed-rows.js';
import { ROWID } from '../tracking/region.js';
import type { RowId } from '../tracking/row-id.js';
import { rowsOf, valueAt, type PackedRow } from './cells.js';
import { Doubt } from './doubt.js';
import type { Outline } from './outline/outline.js';
import { fromSql, keyColumnsOf, refSql, type Source } from './outline/sources.js';
import { outerPositions, sqlOf } from './outline/tokens.js';
import type { Prober } from './prober.js';
import type { Program } from './program.js';
import type { SortedRows, Window } from './sorted-rows.js';

/** The rows before the window must be held too. */
const MAX_OFFSET = 2_000;

/** A costly query, with all that SQLite and its text tell of it. */
export interface Query extends Outline {
  prober: Prober;
  program: Program;
  columns: string[];
}

/** What a commit did to one of a query's sources. */
export interface Change {
  source: Source;
  rows: ReadonlyMap<RowId, ChangedRow>;
  /** Undefined if any may have changed, or rows came or went. */
  columns: ReadonlySet<string> | undefined;
}

export interface Plan {
  needsOldValues: boolean;
  /** Throws the doubts that can be seen without a result to keep. */
  check(changes: Change[]): void;
  /** Runs in place of the query. */
  load(): Kept;
}

export interface Kept {
  rows: SortedRows;
  /** The rows are right, but there is no use in keeping them. */
  refusal?: string;
  /** After a doubt, only the result that was last sent still holds. */
  apply(changes: Change[]): void;
}

export function windowOf({ clauses: { limit }, prober }: Query): Window {
  if (limit.length === 0) return { offset: 0, limit: Infinity };
  const at = outerPositions(limit).find(
    (i) => limit[i]!.word === 'offset' || limit[i]!.text === ',',
  );
  const parts = [sqlOf(limit.slice(0, at)), at === undefined ? '0' : sqlOf(limit.slice(at + 1))];
  if (limit[at ?? -1]?.text === ',') parts.reverse();
  const [row] = rowsOf(
    prober.read(`SELECT ${parts.map((sql) => `CAST(${sql} AS NUMERIC)`).join()}`),
  );
  const [count, offset] = [Number(valueAt(row!, 0)), Number(valueAt(row!, 1))];
  if (offset > MAX_OFFSET) throw new Doubt(`Its OFFSET is over ${MAX_OFFSET}.`);
  return { offset: Math.max(offset, 0), limit: count < 0 || count > 2 ** 31 ? Infinity : count };
}

/** Runs the query with more columns and another limit, if SQLite plans that just as it did the query. */
export function loadRows(query: Query, more: string[], limit: number): PackedRow[] {
  const { clauses, prober, program } = query;
  const clause = (keyword: string, name: keyof typeof clauses): string =>
    clauses[name].length > 0 ? ` ${keyword} ${sqlOf(clauses[name])}` : '';
  const sql =
    `SELECT ${[sqlOf(clauses.select), ...more].join(', ')}${clause('FROM', 'from')}` +
    `${clause('WHERE', 'where')}${clause('GROUP BY', 'group')}${clause('ORDER BY', 'order')}` +
    (limit < Infinity ? ` LIMIT ${limit}` : '');
  const rows = prober.read(sql);
  const loading = prober.programAfter(sql);
  // The query would not be told of a change to such a column, and the key that is held would go stale.
  if (!program.readsAllThat(loading))
    throw new Doubt('It sorts by a column that cannot affect its order.');
  if (loading.route !== program.route) {
    throw new Doubt('SQLite plans it in another way once the keys of its rows are added.');
  }
  return rowsOf(rows);
}

/** The query's rows, before any grouping, that one row of a source has a part in. It takes that row's key. */
export function probeSql(query: Query, select: string[], source: Source): string {
  const matches = keyColumnsOf(source).map((column, i) => {
    const match = `${refSql({ source, column })} = ${query.prober.parameter(i)}`;
    // The first lets SQLite use the key's index, and the second tells 'a' from 'A'.
    return column === ROWID ? match : `${match} AND ${match} COLLATE BINARY`;
  });
  // An index that the query insists on would keep SQLite from seeking the key.
  const from = fromSql(query.sources, source, source.table.qualifiedName);
  return selectSql(query, select, from, matches);
}

export function selectSql(
  { clauses }: Query,
  select: string[],
  from: string,
  more: string[] = [],
): string {
  const terms = clauses.where.length > 0 ? [...more, `(${sqlOf(clauses.where)})`] : more;
  return `SELECT ${select.join(', ')} FROM ${from}${terms.length > 0 ? ` WHERE ${terms.join(' AND ')}` : ''}`;
}

export function checkProbe({ prober }: Query, sql: string): void {
  const program = prober.compile(sql);
  if (!program) throw new Doubt('A part of it is not understood.');
  if (program.aggregates) {
    throw new Doubt('It has an aggregate other than count, sum, total, avg, min and max.');
  }
}
