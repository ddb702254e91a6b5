import type { Progress } from 'react-live-sqlite/core';
import { importCsv, type ImportCsvOptions } from 'react-live-sqlite/csv';
import { describe, expect, test, vi } from 'vitest';
import { column, expectCode } from '../support/results.js';
import { openMemory } from '../support/targets.js';

async function withTable(definition: string) {
  const db = await openMemory({ migrations: [`CREATE TABLE t ${definition}`] });
  return {
    db,
    add: (text: string, options?: ImportCsvOptions) =>
      importCsv(db, 'T', new Blob([text]), options),
    values: async () => (await db.query('SELECT * FROM t')).map((row) => Object.values(row)),
  };
}

describe('an existing table', () => {
  test('is matched by name, whatever the order, case and spacing', async () => {
    const { add, values } = await withTable('(id INTEGER PRIMARY KEY, first_name, unitPrice REAL)');
    expect(await add('Staff;\n Unit Price ;FIRST-NAME\n1,5;Ann\n')).toEqual({
      rowCount: 1,
      created: false,
      columns: [
        { header: 'Unit Price', name: 'unitPrice', type: 'REAL' },
        { header: 'FIRST-NAME', name: 'first_name', type: '' },
      ],
      skippedColumns: [],
      ambiguousColumns: [],
      encoding: 'utf-8',
      delimiter: ';',
      decimalMark: ',',
      headerLine: 2,
      exact: false,
    });
    expect(await values()).toEqual([[1, 'Ann', 1.5]]);
  });

  test('refuses a header that it lacks, until the columns option says what to do', async () => {
    const { add, values } = await withTable('(a, b, c AS (a + 1))');
    const text = 'a,x,y,c\n1,2,3,4\n';
    await expectCode(add(text), 'INVALID_FILE', /line 1: "x" matches none.*columns option/);
    await expectCode(add(text, { columns: { x: 'a', y: null } }), 'INVALID_FILE', /both "a"/);
    const { skippedColumns } = await add(text, { columns: { x: 'b', y: null } });
    expect([skippedColumns, await values()]).toEqual([['y', 'c'], [[1, 2, 2]]]);
  });

  test('takes a file without a header in the order of its columns', async () => {
    const { add, values } = await withTable('(a TEXT, b INTEGER)');
    await add('1,2\n', { headerLine: 0 });
    expect(await values()).toEqual([['1', 2]]);
  });

  test('keeps text, dates and long ids unchanged', async () => {
    const { add, values } = await withTable('(a TEXT, b DATE, c INTEGER, d)');
    await add('a,b,c,d\n1.50,2024-03-01,9007199254740993,007\n');
    expect(await values()).toEqual([['1.50', '2024-03-01', 9007199254740993n, '007']]);
  });

  test.each([
    ['INTEGER', '007', /would change.*types option/],
    ['NUMERIC', '123456789012345678901', /would change/],
    ['REAL', '9007199254740993', /would change/],
    ['INTEGER', 'n/a', /text where a number belongs/],
    ['REAL', '1.234', /decimalMark option/],
  ])('refuses to let a column of %s misread %s', async (type, field, message) => {
    const { add, values } = await withTable(`(k, v ${type})`);
    const error = await expectCode(add(`k;v\na;1\nb;${field}\n`), 'INVALID_FILE', message);
    expect(error.message).toContain('line 3: the column "v"');
    expect(error.message).not.toContain(field);
    expect(await values()).toEqual([]);
  });

  test('gives an empty field the default of a NOT NULL column', async () => {
    const { add, values } = await withTable(
      `(a NOT NULL DEFAULT 5, b NOT NULL DEFAULT "it's", c DEFAULT 1, d TEXT NOT NULL)`,
    );
    const text = 'a,b,c,d\n,,,x\n1,y,2,\n';
    await expectCode(add(text), 'SQLITE_CONSTRAINT_NOTNULL', /line 3 .*types option/);
    await add(text, { types: { d: 'text' } });
    expect(await values()).toEqual([
      [5, "it's", null, 'x'],
      [1, 'y', 2, ''],
    ]);
  });

  test.each(['', 'ON CONFLICT FAIL', 'ON CONFLICT ROLLBACK'])(
    'names the line that breaks UNIQUE %s, and keeps no row',
    async (clause) => {
      const { add, values } = await withTable(`(a UNIQUE ${clause}, b)`);
      const place = clause.endsWith('ROLLBACK') ? /lines 2 to 7 / : /line 6 /;
      await expectCode(add('a,b\n1,"x\ny"\n\n2,x\n1,x\n3,x\n'), 'SQLITE_CONSTRAINT_UNIQUE', place);
      expect(await values()).toEqual([]);
    },
  );

  test('lets a row come before its parent, but not without one', async () => {
    const { db, add, values } = await withTable('(id INTEGER PRIMARY KEY, boss REFERENCES t)');
    await add('id,boss\n1,2\n2,\n');
    await expectCode(add('id,boss\n3,9\n'), 'SQLITE_CONSTRAINT_FOREIGNKEY');
    expect(await values()).toHaveLength(2);
    expect(await column(db, 'PRAGMA defer_foreign_keys')).toEqual([0]);
  });
});

test('names and values that look like SQL stay text', async () => {
  const db = await openMemory();
  const text = `"x""); DROP TABLE y; --",__proto__\n'); DELETE FROM y; --,?\n`;
  await importCsv(db, 'a"b.c', new Blob([text]), { delimiter: ',' });
  expect(await column(db, `SELECT name FROM pragma_table_info('a"b.c')`)).toEqual([
    'x"); DROP TABLE y; --',
    '__proto__',
  ]);
  expect(await column(db, 'SELECT * FROM "a""b.c"')).toEqual(["'); DELETE FROM y; --"]);
});

describe('a long file', () => {
  const file = new Blob([`a,b\n${'some text,1\n'.repeat(50_000)}`]);

  test('reports both passes, and is one commit', async () => {
    const db = await openMemory();
    const counts: unknown[] = [];
    await db.execute('CREATE TABLE t (a, b)');
    db.watch('SELECT count(*) AS n FROM t', ([row]) => counts.push(row!.n));
    const reports: Progress[] = [];
    await importCsv(db, 't', file, { onProgress: (progress) => reports.push(progress) });
    expect(counts).toEqual([0, 50_000]);
    expect(reports.length).toBeGreaterThan(4);
    expect(reports.filter(({ loaded }) => loaded === file.size)).toEqual([
      { phase: 'check', loaded: file.size, total: file.size },
      { phase: 'write', loaded: file.size, total: file.size },
    ]);
  });

  test('lets the event loop run, so that it can be aborted from outside', async () => {
    const db = await openMemory();
    const controller = new AbortController();
    const onProgress = () => void setImmediate(() => controller.abort('enough'));
    const call = importCsv(db, 't', file, { signal: controller.signal, onProgress });
    expect((await expectCode(call, 'ABORTED')).cause).toBe('enough');
    expect(await column(db, 'SELECT name FROM sqlite_schema')).toEqual([]);
  });
});

test('a file over 1 GiB is refused before it is read', async () => {
  const file = Object.defineProperty(new Blob(['a']), 'size', { value: 2 ** 30 + 1 });
  const slice = vi.spyOn(file, 'slice');
  await expectCode(importCsv(await openMemory(), 't', file), 'FILE_TOO_LARGE', /1024 MiB/);
  const small = importCsv(await openMemory(), 't', new Blob(['a\n1']), { maxBytes: 2 });
  await expectCode(small, 'FILE_TOO_LARGE', /2 bytes/);
  expect(slice).not.toHaveBeenCalled();
});

test('a wrong argument is refused, with what is expected', async () => {
  const db = await openMemory();
  const file = new Blob(['a,b\n1,2\n']);
  await expectCode(importCsv(db, '', file), 'INVALID_ARGUMENT', /name of a table/);
  await expectCode(importCsv(db, 't', 'a,b' as never), 'INVALID_ARGUMENT', /new Blob/);
  for (const [name, value] of Object.entries({
    encoding: 'klingon',
    delimiter: '"',
    decimalMark: ';',
    headerLine: -1,
    columns: { missing: 'a' },
    types: { a: 'date' },
    allowShortRows: 'no',
    onProgress: true,
  })) {
    await expectCode(importCsv(db, 't', file, { [name]: value }), 'INVALID_ARGUMENT', RegExp(name));
  }
});
