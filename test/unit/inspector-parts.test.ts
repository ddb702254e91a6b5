import { join } from 'node:path';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { DatabaseProvider } from 'react-live-sqlite';
import * as entry from 'react-live-sqlite/inspector';
import { build, type Rolldown } from 'vite';
import { expect, onTestFinished, test, vi } from 'vitest';
import { safeFileName } from '../../inspector/files/download.js';
import { extentOf, ROW_HEIGHT } from '../../inspector/grid/geometry.js';
import { sortRows } from '../../inspector/grid/sort.js';
import { loadHistory, saveHistory, withEntry } from '../../inspector/query/history.js';
import { splitStatements } from '../../inspector/sql/split-statements.js';
import { throttle } from '../../inspector/watching/throttle.js';
import { entryAliases } from '../../scripts/entries.js';

test('the entry has one export, which renders on a server and opens nothing', () => {
  const worker = vi.fn();
  const inspector = createElement(entry.DatabaseInspector);
  expect(Object.keys(entry)).toEqual(['DatabaseInspector']);
  expect(renderToString(createElement(DatabaseProvider, { name: 'app', worker }, inspector))).toBe(
    '<div data-database-inspector="inline"></div>',
  );
  expect(worker).not.toHaveBeenCalled();
});

test('an application that does not import the inspector bundles none of it', async () => {
  const { output } = (await build({
    configFile: false,
    logLevel: 'error',
    resolve: { alias: entryAliases },
    build: {
      write: false,
      rolldownOptions: {
        input: join(import.meta.dirname, '../package/example/main.tsx'),
        external: /^(react|react-dom|@tanstack\/react-query)(\/|$)/,
      },
    },
  })) as Rolldown.RolldownOutput;
  const modules = output.flatMap((file) => (file.type === 'chunk' ? file.moduleIds : []));
  expect(modules.join()).toContain('hooks/use-query.ts');
  expect(
    modules.filter((id) => /codemirror|lezer|react-virtual|hooks\/inspector/.test(id)),
  ).toEqual([]);
});

test('statements are split at semicolons outside quotes, comments and triggers', () => {
  const statements = [
    `SELECT ';''--', "a;""", [b;], \`c;\` /* ; */ + 1`,
    'create temp trigger t after insert on a begin select case 1 when 1 then 2 end; end',
    'WITH replace (a) AS (SELECT (1)), b AS (SELECT 2) DELETE FROM c',
    "SELECT 'never closed;",
  ];
  const text = `\ufeff;-- it's; here\n${statements.join(' /* ; */ ;;\n')}`;
  expect(splitStatements(text)).toEqual(
    ['SELECT', 'CREATE', 'DELETE', 'SELECT'].map((verb, index) => {
      const sql = statements[index]!;
      return { sql, verb, from: text.indexOf(sql) };
    }),
  );
});

test.each([0, 10, 500_000, 1e6, 1e9])('scrolling reaches the last of %d rows', (count) => {
  const { bodyHeight, maxTop, scale } = extentOf(count, 300);
  expect(bodyHeight).toBeLessThan(2 ** 24);
  expect(Math.max(bodyHeight - 300, 0) * scale).toBeCloseTo(maxTop);
  expect(maxTop + 300).toBeGreaterThanOrEqual(count * ROW_HEIGHT);
});

test('rows in the page sort as SQLite would sort them', () => {
  const values = [null, -1.5, 9, 2n ** 60n, '', '10', '9', Uint8Array.of(2), Uint8Array.of(10, 0)];
  const rows = values.map((value) => [value]);
  expect(sortRows(rows.toReversed(), { column: 0, direction: 'ascending' })).toEqual(rows);
  expect(sortRows(rows, { column: 0, direction: 'descending' })).toEqual(rows.toReversed());
});

test.each([
  ['../../etc/passwd', 'etc-passwd.csv'],
  ['run.exe\u202e', 'run-exe.csv'],
  ['größe 表', 'größe-表.csv'],
  ['CON', 'CON_.csv'],
  ['...', 'data.csv'],
  ['x'.repeat(999), `${'x'.repeat(60)}.csv`],
])('a file name is made safe: %#', (name, safe) => {
  expect(safeFileName(name, 'csv')).toBe(safe);
});

test('the history is bounded, has no repeats, and does without storage', () => {
  onTestFinished(() => void vi.unstubAllGlobals());
  const many = Array.from({ length: 99 }, (_, index) => `SELECT ${index}`);
  expect(many.reduce(withEntry, [])).toHaveLength(50);
  expect(withEntry(['a', 'b'], ' b\n')).toEqual(['b', 'a']);

  const refuse = () => {
    throw new Error('Barred');
  };
  for (const getItem of [refuse, () => '{', () => '7', () => '[7]']) {
    vi.stubGlobal('sessionStorage', { getItem, setItem: refuse });
    saveHistory(many);
    expect(loadHistory()).toEqual([]);
  }
});

test('of a burst, the first and the last value are delivered', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const delivered: number[] = [];
  const { push } = throttle((value: number) => delivered.push(value), 100);
  [1, 2, 3].forEach(push);
  vi.runAllTimers();
  push(4);
  expect(delivered).toEqual([1, 3, 4]);
});
