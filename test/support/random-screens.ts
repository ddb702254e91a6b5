// Random schemas, queries and writes in and around what upkeep covers. The tables are small and the
// values few, so that ties, NULLs and equal values of different types are the rule.

import type { SqlValue, Statement } from 'react-live-sqlite/core';
import { createRandom } from './random.js';

const TABLES = ['a', 'b', 'c'];
const COLUMNS = ['x', 'y', 'z', 'w'];
const TYPES = [
  'INTEGER',
  'INTEGER',
  'INTEGER',
  'TEXT',
  'TEXT COLLATE NOCASE',
  'REAL',
  'NUMERIC',
  '',
];
const ODD_VALUES = [
  ...[
    'NULL',
    'NULL',
    '1.0',
    '2.0',
    '0.1',
    '-0.0',
    '2.5',
    "'1'",
    "'a'",
    "'A'",
    "'b'",
    "'b '",
    "x'61'",
  ],
  ...['4611686018427387904', '4611686018427387904.0', "CAST(x'ff' AS TEXT)"],
];

export function randomScreens(seed: number) {
  const below = createRandom(seed);
  const pick = <T>(items: readonly T[]) => items[below(items.length)]!;
  const maybe = (percent: number, text: string) => (below(100) < percent ? text : '');
  const some = <T>(min: number, max: number, make: () => T) =>
    Array.from({ length: min + below(max - min + 1) }, make);
  // Some rounds have plain values, so that long runs of upkeep are tried too.
  const oddness = pick([0, 5, 30]);
  const range = pick([3, 6, 40]);
  const value = () => (below(100) < oddness ? pick(ODD_VALUES) : String(below(range)));
  const id = () => String(1 + below(14));
  const hasRowid = new Map<string, boolean>();

  function schema(): string[] {
    return TABLES.flatMap((table) => {
      const key = pick([
        ...Array(5).fill('INTEGER PRIMARY KEY'),
        'INT PRIMARY KEY',
        'TEXT COLLATE NOCASE PRIMARY KEY',
      ]);
      const suffix = maybe(15, 'WITHOUT ROWID');
      hasRowid.set(table, !suffix);
      const action = pick(['CASCADE', 'SET NULL']);
      const parent =
        table === 'a' ? '' : maybe(50, `REFERENCES a (id) ON DELETE ${action} ON UPDATE CASCADE`);
      const columns = COLUMNS.map((name) =>
        name === 'w' && below(4) === 0 ? `w ${pick(TYPES)} UNIQUE` : `${name} ${pick(TYPES)}`,
      );
      const extra = maybe(8, `, g AS (x + 1) ${pick(['STORED', 'VIRTUAL'])}`);
      const indexed = () =>
        [...new Set(some(1, 2, () => pick([...COLUMNS, 'p'])))].map(
          (name) => name + maybe(25, ' DESC'),
        );
      return [
        `CREATE TABLE ${table} (id ${key}, p INTEGER ${parent} ${extra}, ${columns}) ${suffix}`,
        ...some(
          0,
          2,
          () =>
            `CREATE INDEX i${below(1e9)} ON ${table} (${indexed()}) ${maybe(10, 'WHERE x > 0')}`,
        ),
        ...(table === 'c' && below(6) === 0
          ? [
              `CREATE ${maybe(50, 'TEMP')} TRIGGER t AFTER INSERT ON c BEGIN UPDATE b SET y = NEW.y WHERE id = NEW.p; END`,
            ]
          : []),
        ...some(10, 10, () => insert(table, 'OR IGNORE')),
        // The rows that are there by now do not store this column.
        ...(below(4) === 0
          ? [
              `ALTER TABLE ${table} DROP z; ALTER TABLE ${table} ADD z ${pick(TYPES)} DEFAULT ${pick(['1', '1.0', "'1'"])}`,
            ]
          : []),
        ...(below(10) === 0 ? ['ANALYZE'] : []),
      ];
    });
  }

  function insert(table: string, conflict: string) {
    const rows = some(
      1,
      below(5) === 0 ? 3 : 1,
      () => `(${id()}, ${maybe(85, id()) || 'NULL'}, ${COLUMNS.map(value)})`,
    );
    return `INSERT ${conflict} INTO ${table} (id, p, ${COLUMNS}) VALUES ${rows}`;
  }

  function write(): string {
    const table = pick(['a', 'b', 'b', 'c']);
    const where = `WHERE ${below(6) > 0 ? `id = ${id()}` : `${pick(COLUMNS)} = ${value()}`}`;
    const conflict = pick(['', '', 'OR REPLACE', 'OR REPLACE', 'OR IGNORE', 'OR FAIL']);
    const kind = below(200);
    if (kind === 0) return `DELETE FROM ${table}`;
    if (kind === 1) return `INSERT OR REPLACE INTO ${table} SELECT * FROM ${pick(TABLES)}`;
    if (kind < 20) return `DELETE FROM ${table} ${where}`;
    if (kind < 70) return insert(table, conflict);
    if (kind < 80) return `${insert(table, '')} ON CONFLICT DO UPDATE SET x = excluded.x`;
    if (kind < 100)
      return `UPDATE ${conflict} ${table} SET ${pick(['id', 'p', 'p'])} = ${id()} ${where}`;
    return `UPDATE ${conflict} ${table} SET ${some(1, 2, () => `${pick(COLUMNS)} = ${value()}`)} ${where}`;
  }

  function query(): Statement {
    const params: SqlValue[] = [];
    const sources = some(1, pick([1, 2, 2, 3]), () => pick(TABLES)).map((table, i) => ({
      table,
      alias: `t${i}`,
    }));
    const alias = () => pick(sources).alias;
    const column = () => {
      const name = pick([...COLUMNS, ...COLUMNS, 'id', 'p']);
      return sources.length === 1 && below(2)
        ? name
        : pick([`${alias()}.${name}`, `"${alias()}"."${name}"`]);
    };
    const constant = () =>
      below(2) ? value() : `?${params.push(pick([0, 1, 2, 'a', '1', null]))}`;
    const expression = (): string =>
      below(4) > 0
        ? column()
        : pick([
            () => `${column()} + ${column()}`,
            () => `${column()} / 2`,
            () => `coalesce(${column()}, ${constant()})`,
            () => `lower(${column()})`,
            () => `round(${column()})`,
            () => `max(${column()}, ${column()})`,
            () => `CASE WHEN ${condition()} THEN 1 ELSE ${column()} END`,
          ])();
    const condition = (): string =>
      pick([
        () =>
          `${column()} ${pick(['=', '<>', '<>', '>=', '<', 'IS NOT', 'IS DISTINCT FROM'])} ${constant()}`,
        () => `${expression()} ${pick(['<>', '<='])} ${column()}`,
        () => `${column()} IN (${some(2, 4, constant)})`,
        () => `${column()} NOT LIKE '%1%'`,
        () => `${column()} NOT NULL`,
        () => `(${column()} = ${constant()} OR ${column()} > ${constant()})`,
      ])();
    const direction = () =>
      maybe(10, ' COLLATE NOCASE') +
      maybe(40, ' DESC') +
      maybe(15, pick([' NULLS FIRST', ' NULLS LAST']));

    const from = sources.map(({ table, alias: name }, i) => {
      if (i === 0)
        return `${maybe(10, 'main.')}${table} ${maybe(50, 'AS')} ${name} ${maybe(5, 'NOT INDEXED')}`;
      const other = `t${below(i)}`;
      const on = pick([
        `ON ${name}.id = ${other}.p`,
        `ON ${other}.p = ${name}.id`,
        `ON ${name}.p = ${other}.id`,
        `ON ${name}.${pick(COLUMNS)} = ${other}.${pick(COLUMNS)}`,
        `ON ${name}.id = ${other}.p AND ${name}.x <> ${other}.y`,
        `USING (${pick(['id', 'x'])})`,
      ]);
      return `${pick(['JOIN', 'JOIN', 'INNER JOIN', 'LEFT JOIN', 'LEFT OUTER JOIN', 'CROSS JOIN'])} ${table} ${name} ${on}`;
    });
    const where = some(0, 2, condition).join(' AND ');

    let items: string[];
    let grouping = '';
    let order: string[];
    if (below(2) === 0) {
      items = some(1, 3, () => (below(8) === 0 ? pick(['*', `${alias()}.*`]) : expression()));
      order = some(0, 2, expression);
      if (below(2))
        order.push(
          ...sources.map(
            ({ table, alias: name }) =>
              `${name}.${hasRowid.get(table) && below(3) === 0 ? 'rowid' : 'id'}`,
          ),
        );
    } else {
      const aggregate = (): string => {
        const call =
          below(4) === 0
            ? 'count(*)'
            : `${pick(['count', 'sum', 'sum', 'total', 'avg', 'min', 'max'])}(${expression()})`;
        const filtered = call + (below(10) === 0 ? ` FILTER (WHERE ${condition()})` : '');
        return pick([filtered, filtered, filtered, `quote(${call})`, `coalesce(${call}, 0) / 2`]);
      };
      const owner = alias();
      const byKey = below(3) === 0;
      const terms = byKey ? [`${owner}.id`] : some(0, pick([1, 1, 2]), expression);
      const fixed = byKey
        ? [pick([`${owner}.x`, `${owner}.*`, `quote(${owner}.y)`])]
        : terms.map((term) => `quote(${term})`);
      items = [
        ...terms,
        ...fixed.filter(() => below(2)),
        ...some(terms.length > 0 ? 0 : 1, 2, aggregate),
      ];
      if (below(12) === 0) items.push(`quote(${column()})`);
      if (terms.length > 0)
        grouping = `GROUP BY ${terms.map((term, i) => (below(4) ? term : i + 1))}`;
      if (below(6) === 0) grouping += ` HAVING ${aggregate()} > 1`;
      order = [...some(0, 1, aggregate), ...terms.filter(() => below(2))];
    }
    // An alias may be a column's name too, and each clause has its own rule for which is meant.
    const aliases = items.map((item, i) =>
      item.endsWith('*') || below(3) ? '' : pick([`c${i}`, `c${i}`, 'x']),
    );
    const named = aliases.filter(Boolean);
    if (below(4) === 0) order.unshift(pick([...named, ...named.map((name) => `-${name}`), '1']));
    const limit = below(2)
      ? ''
      : pick([
          `LIMIT ${1 + below(8)}`,
          `LIMIT ?${params.push(1 + below(8))} OFFSET ${below(3)}`,
          'LIMIT 1, 4',
        ]);
    const sql =
      `SELECT ${items.map((item, i) => (aliases[i] ? `${item} ${maybe(70, 'AS')} ${aliases[i]}` : item))} ` +
      `FROM ${from.join(' ')} ${where && `WHERE ${where}`} ${grouping} ` +
      `${order.length > 0 ? `ORDER BY ${order.map((term) => term + direction())}` : ''} ${limit}`;
    // Text that was drawn and then left out may have taken the last parameters with it.
    const count = Math.max(
      0,
      ...Array.from(sql.matchAll(/\?(\d+)/g), ([, number]) => Number(number)),
    );
    return { sql, params: params.slice(0, count) };
  }

  return { below, schema, query, write };
}
