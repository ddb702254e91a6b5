import { ROWID } from '../../tracking/region.js';
import { ASCENDING, sortingOf, type SortKey } from '../order.js';
import { SelectList } from '../outline/select-list.js';
import { keyColumnsOf, refSql } from '../outline/sources.js';
import { sqlOf } from '../outline/tokens.js';
import { checkProbe, loadRows, probeSql, windowOf, type Plan, type Query } from '../plan.js';
import { SortedRows } from '../sorted-rows.js';
import { KeptList, type KeyedSource } from './kept-list.js';

/** A query without aggregates: each of its rows comes from one row of each source. */
export function planList(query: Query): Plan {
  const { clauses, items, prober, program } = query;
  const list = new SelectList(
    query.sources,
    items.map(({ expression }) => expression),
  );
  const keys: SortKey[] = query.orderBy.map(({ expression, sql }) => ({
    column: list.positionOf(expression),
    ...sortingOf(prober, sqlOf(clauses.from), sql),
  }));
  // SQLite leaves out a left join that can change no row.
  const read = query.sources.filter(({ table }) => program.reads(table));
  const keyed = read.map((source) => ({
    source,
    columns: keyColumnsOf(source).map((column) => list.positionOf(refSql({ source, column }))),
  }));

  // SQLite's sorts are stable, so ties come in the order in which their rows were visited.
  const { scannedInOrder } = program;
  const [scanned, twin] = read.filter(({ table }) => table === scannedInOrder);
  if (scanned && !twin) {
    keys.push({
      column: list.positionOf(refSql({ source: scanned, column: ROWID })),
      ...ASCENDING,
    });
  }

  const more = list.sqlFrom(items.length);
  const sources: KeyedSource[] = keyed.map(({ source, columns }) => ({
    source,
    columns,
    orderedBy: program.orderingColumnsOf(source.table),
    probe: probeSql(query, [sqlOf(clauses.select), ...more], source),
  }));
  if (sources[0]) checkProbe(query, sources[0].probe);
  const window = windowOf(query);
  // Some rows past the limit stand ready for when others leave, if finding them costs nothing.
  const spare = program.canStopEarly ? 0 : Math.floor(window.limit / 4);
  const wanted = window.offset + window.limit + spare;

  return {
    needsOldValues: false,
    check: () => {},
    load() {
      const rows = new SortedRows(prober.parts.connection, query.columns, window, keys);
      rows.load(loadRows(query, more, wanted).map((row) => rows.entryOf(row)));
      return new KeptList(prober, sources, rows, rows.entries.length < wanted);
    },
  };
}
