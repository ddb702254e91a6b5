import fc from 'fast-check';
import Papa from 'papaparse';
import { sql, type Progress } from 'react-live-sqlite/core';
import { exportCsv, importCsv, type ExportCsvOptions } from 'react-live-sqlite/csv';
import { expect, test } from 'vitest';
import { rounds } from '../support/effort.js';
import { expectCode, numbers } from '../support/results.js';
import { openMemory } from '../support/targets.js';

/** Unlike `blob.text()`, it keeps the byte-order mark. */
const textOf = async (blob: Blob) => Buffer.from(await blob.arrayBuffer()).toString();

test('an export is UTF-8 with a mark, with CRLF and quoted text', async () => {
  const db = await openMemory();
  const file = await exportCsv(
    db,
    sql`SELECT ${'Zoë "Z"'} AS a, -1.5 AS a, NULL AS "2", '' AS "x,y", x'00ff' AS "1"`,
  );
  expect(file.type).toBe('text/csv;charset=utf-8');
  expect(await textOf(file)).toBe(`\ufeff"a",a,2,"x,y",1\r\n"Zoë ""Z""",-1.5,,"",X'00FF'\r\n`);
});

test('it can be written for an Excel that has decimal commas', async () => {
  const db = await openMemory();
  const file = await exportCsv(db, 'SELECT 1.5 a, 2 b', { delimiter: ';', decimalMark: ',' });
  expect(await textOf(file)).toBe('\ufeff"a";b\r\n1,5;2\r\n');
  await expectCode(exportCsv(db, 'SELECT 1', { decimalMark: ',' }), 'INVALID_ARGUMENT');
});

test.each(['=1+1', '+1', '-1', '@SUM(A1)', '\t=1', '\r=1', ' =1', '＝1', "'=1"])(
  'the text %j is no formula, in a header or a field, and imports back',
  async (text) => {
    const db = await openMemory();
    const file = await exportCsv(db, sql`SELECT 1 AS n, ${text} AS ${sql.identifier(text)}`);
    expect(Papa.parse(await file.text(), { newline: '\r\n', skipEmptyLines: true }).data).toEqual([
      ['n', `'${text}`],
      ['1', `'${text}`],
    ]);
    await importCsv(db, 't', file);
    expect(await db.query('SELECT * FROM t')).toEqual([{ n: 1, [text]: text }]);
  },
);

test('an apostrophe in a file from elsewhere stays', async () => {
  const db = await openMemory();
  await importCsv(db, 't', new Blob([`\ufeffa,b\r\n"'=1",""\r\n`]));
  expect(await db.query('SELECT * FROM t')).toEqual([{ a: "'=1", b: null }]);
});

test('it reports rows, can be aborted, and refuses to write', async () => {
  const db = await openMemory({ migrations: ['CREATE TABLE t (a)'] });
  const query = `${numbers(30_000)} SELECT i, hex(zeroblob(20)) FROM n`;
  const reports: Progress[] = [];
  await exportCsv(db, query, { onProgress: (progress) => reports.push(progress) });
  expect(reports.length).toBeGreaterThan(1);
  expect(reports.at(-1)).toEqual({ phase: 'write', loaded: 30_000, total: 30_000 });

  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort() };
  await expectCode(exportCsv(db, query, options), 'ABORTED');
  await expectCode(exportCsv(db, 'DELETE FROM t RETURNING a'), 'WRITE_IN_QUERY');
});

test('a random table imports back to the same values, as a new table and into its like', async () => {
  const awkward = [
    ...'",;\t|\r\n \'=-+@.e01X\ufeff\x1a\x1fé😀',
    '007',
    '1e+21',
    '1.5',
    "X'00'",
    'sep=',
    '\r\n',
  ];
  const text = fc.oneof(
    fc.string({ unit: fc.constantFrom(...awkward), maxLength: 6 }),
    fc.string({ unit: 'binary', maxLength: 6 }),
  );
  const integer = fc.oneof(fc.integer(), fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }));
  const real = fc.double({ noNaN: true }).map((value) => value + 0);
  const blob = fc.uint8Array({ maxLength: 4 });
  const any = fc.oneof(text, integer, real, blob, fc.constant('\0'));
  const values = { TEXT: text, INTEGER: integer, REAL: real, BLOB: blob, NUMERIC: any, '': any };
  const definition = fc.record({
    name: text.filter((name) => name !== '' && !name.includes('\0')),
    type: fc.constantFrom(...(Object.keys(values) as (keyof typeof values)[])),
  });
  const table = fc
    .uniqueArray(definition, { minLength: 1, maxLength: 4, selector: (c) => c.name.toLowerCase() })
    .chain((columns) => {
      const row = fc.tuple(...columns.map(({ type }) => fc.option<unknown>(values[type])));
      return fc.record({ columns: fc.constant(columns), rows: fc.array(row, { maxLength: 6 }) });
    });
  const format = fc.constantFrom<ExportCsvOptions>(
    {},
    { delimiter: '\t' },
    { delimiter: ';', decimalMark: ',' },
  );

  const db = await openMemory();
  const property = fc.asyncProperty(table, format, async ({ columns, rows }, options) => {
    const list = columns.map(({ name, type }) => `"${name.replaceAll('"', '""')}" ${type}`).join();
    await db.executeScript(`
      DROP TABLE IF EXISTS original; DROP TABLE IF EXISTS alike; DROP TABLE IF EXISTS created;
      CREATE TABLE original (${list}); CREATE TABLE alike (${list})`);
    await db.executeMany(`INSERT INTO original VALUES (${columns.map(() => '?')})`, rows as never);
    const file = await exportCsv(db, 'SELECT * FROM original', options);
    for (const copy of ['alike', 'created']) {
      await importCsv(db, copy, file);
      expect(await db.query(`SELECT * FROM ${copy}`)).toEqual(
        await db.query('SELECT * FROM original'),
      );
    }
  });
  await fc.assert(property, { seed: 1, numRuns: rounds(100, 2_000) });
}, 300_000);
