import { Doubt } from '../doubt.js';
import { sortingOf, type SortKey } from '../order.js';
import { SelectList } from '../outline/select-list.js';
import { fromSql, type Source } from '../outline/sources.js';
import { sqlOf, type Tokens } from '../outline/tokens.js';
import {
  checkProbe,
  loadRows,
  probeSql,
  selectSql,
  windowOf,
  type Plan,
  type Query,
} from '../plan.js';
import { SortedRows } from '../sorted-rows.js';
import { count, type Columns } from './aggregates.js';
import { columnsLike, twinsOf } from './column-types.js';
import { Computed } from './computed.js';
import { fixedColumnsOf } from './fixed-columns.js';
import { KeptGroups, type GroupLayout, type Output } from './kept-groups.js';

/** Groups that a LIMIT or HAVING leaves out are held too, up to so many. */
const MAX_HIDDEN_GROUPS = 10_000;

/** A query with aggregates: a changed row is taken out of its old group, and put into its new one. */
export function planGroups(query: Query): Plan {
  const { clauses, items, groupBy, sources, prober } = query;
  const window = windowOf(query);
  if (window.limit < Infinity && groupBy.length > 0 && query.program.canStopEarly) {
    throw new Doubt('Its LIMIT ends it early, so a rerun costs less than holding every group.');
  }
  const hidesGroups = window.limit < Infinity || clauses.having.length > 0;
  const most = hidesGroups
    ? MAX_HIDDEN_GROUPS + (window.limit < Infinity ? window.limit : 0)
    : Infinity;
  const from = sqlOf(clauses.from);
  const loaded = new SelectList(
    sources,
    items.map(({ expression }) => expression),
  );
  const probed = new SelectList(sources);
  const columns: Columns = {
    loaded: (sql) => loaded.positionOf(sql),
    probed: (sql) => probed.positionOf(sql),
  };

  const keys: SortKey[] = query.orderBy.map(({ expression, sql }) => ({
    column: loaded.positionOf(expression),
    ...sortingOf(prober, from, sql),
  }));
  const having =
    clauses.having.length > 0 ? columns.loaded(`iif(${sqlOf(clauses.having)}, 1, 0)`) : undefined;
  const termColumns = groupBy.map((term) => loaded.positionOf(term));

  const fixed = fixedColumnsOf(query);
  const computed = new Computed(query, columns);
  const results: string[] = [];
  const outputs = [...loaded.expressions].map((expression): Output => {
    const sql =
      computed.sqlOf(expression) ?? (groupBy.length === 0 ? sqlOf(expression) : undefined);
    if (sql !== undefined) return { isComputed: true, column: results.push(sql) - 1 };
    const isTerm = groupBy.some((term) => loaded.keyOf(term) === loaded.keyOf(expression));
    if (!isTerm && !fixed.isFixed(expression)) throw notFixed(query, expression);
    return { isComputed: false, column: probed.positionOf(expression) };
  });
  const finish = `SELECT ${results.join(', ') || 1}`;
  if (prober.compile(finish)?.aggregates !== false) throw notFixed(query, clauses.select);

  const layout: GroupLayout = {
    outputs,
    having,
    finish,
    aggregates: computed.aggregates,
    size: count(undefined, columns),
    maxGroups: most,
    needsKeys: fixed.needsKeys,
    terms: groupBy.map((term, i) => {
      if (sortingOf(prober, from, `+(${sqlOf(term)})`).collation !== 'BINARY') {
        throw new Doubt(
          'It groups under a collation, so a key is spelled as in any one of its rows.',
        );
      }
      const twins = twinsOf(term, sources);
      const isReal = `${twins === 'zero' ? `${sqlOf(term)} IS 0 AND ` : ''}typeof(${sqlOf(term)}) = 'real'`;
      // Not found by `max`, which would change the row that SQLite takes the key from.
      const counted = `count(*) FILTER (WHERE ${isReal})`;
      const reals =
        twins === 'none'
          ? undefined
          : { loaded: columns.loaded(counted), probed: columns.probed(isReal) };
      return { loaded: termColumns[i]!, probed: probed.positionOf(term), reals };
    }),
  };

  const select = probed.sqlFrom(0);
  checkProbe(query, probeSql(query, select, sources[0]!));
  const probes = new Map<Source, { before: string; after: string }>();
  function probesOf(source: Source): { before: string; after: string } {
    if (!probes.has(source)) {
      const oldRows = prober.parts.rowTables.nameFor(columnsLike(source.table, prober));
      const before = selectSql(query, select, fromSql(sources, source, oldRows));
      probes.set(source, { before, after: probeSql(query, select, source) });
    }
    return probes.get(source)!;
  }

  return {
    needsOldValues: true,
    check(changes) {
      if (changes.length > 1)
        throw new Doubt('One commit changed several of its tables, or one that it joins twice.');
      if (changes[0]?.source.table.hasGeneratedColumns) {
        throw new Doubt('The changed table has generated columns.');
      }
      // They are made before the steps are counted, and only for a table that does change.
      if (changes[0]) probesOf(changes[0].source);
    },
    load() {
      const groups = loadRows(query, loaded.sqlFrom(items.length), most + 1);
      const rows = new SortedRows(prober.parts.connection, query.columns, window, keys);
      const kept = new KeptGroups(prober, layout, probesOf, rows, groups);
      if (groups.length <= most) return kept;
      kept.refusal = `It leaves out more than ${MAX_HIDDEN_GROUPS} groups.`;
      if (rows.count < window.limit) throw new Doubt(kept.refusal);
      return kept;
    },
  };
}

function notFixed({ prober, clauses }: Query, expression: Tokens): Doubt {
  const program = prober.compile(`SELECT ${sqlOf(expression)} FROM ${sqlOf(clauses.from)}`);
  const isKnown = ({ p4 }: { p4: string }): boolean => /^(count|sum|total|avg|min|max)\(/.test(p4);
  return new Doubt(
    program?.all('AggStep').every(isKnown) === false
      ? 'It has an aggregate other than count, sum, total, avg, min and max.'
      : 'It uses a column that GROUP BY does not fix, or one in the same expression as an aggregate.',
  );
}
