import { exportCsv, importCsv } from 'react-live-sqlite/csv';
import { expect, test } from 'vitest';
import { column, expectCode } from '../support/results.js';
import { describeEachTarget } from '../support/targets.js';

/** Enough for several chunks. */
const rows = Array.from({ length: 20_000 }, (_, i) => `${i};Zoë ${i};${i},5\r\n`).join('');

describeEachTarget('CSV', (open) => {
  test('a file from a spreadsheet imports, and its export imports to the same rows', async () => {
    const db = await open();
    const text = `Sales in 2024\r\n\r\nid;name;price\r\n${rows}007;"=1+1\n\x80";\r\n`;
    const file = new File([Uint8Array.from(text, (letter) => letter.charCodeAt(0))], 'sales.csv');
    expect(await importCsv(db, 'sales', file)).toMatchObject({
      rowCount: 20_001,
      encoding: 'windows-1252',
      headerLine: 3,
    });
    expect(await db.query('SELECT * FROM sales WHERE rowid >= 20000')).toEqual([
      { id: '19999', name: 'Zoë 19999', price: 19_999.5 },
      { id: '007', name: '=1+1\n€', price: null },
    ]);

    const copy = await importCsv(db, 'copy', await exportCsv(db, 'SELECT * FROM sales'));
    expect(copy.rowCount).toBe(20_001);
    expect(await db.query('SELECT * FROM sales EXCEPT SELECT * FROM copy')).toEqual([]);
  });

  test('a file that takes several reads loses nothing, wherever it ends', async () => {
    const db = await open();
    const line = `a${'é'.repeat(511)}\n`;
    for (const extra of [-1, 0, 1]) {
      const last = 'z'.repeat(1024 - 'note\n'.length + extra);
      const file = new Blob(['note\n', line.repeat(4095), last]);
      expect(file.size).toBe(4 * 2 ** 20 + extra);
      await importCsv(db, `t${extra}`, file);
      expect(
        await db.query(`SELECT note, count(*) AS n FROM "t${extra}" GROUP BY 1 ORDER BY 1`),
      ).toEqual([
        { note: line.trim(), n: 4095 },
        { note: last, n: 1 },
      ]);
    }
  });

  test('an import that fails at its last row, or is aborted, changes nothing', async () => {
    const db = await open({ migrations: ['CREATE TABLE t (id INTEGER PRIMARY KEY, name, price)'] });
    const file = new Blob([`id;name;price\r\n${rows}5;again;1\r\n`]);
    await expectCode(importCsv(db, 't', file), 'SQLITE_CONSTRAINT_PRIMARYKEY', /line 20002 /);

    const controller = new AbortController();
    const aborted = importCsv(db, 'other', file, {
      signal: controller.signal,
      onProgress: ({ phase }) => phase === 'write' && controller.abort(),
    });
    await expectCode(aborted, 'ABORTED');
    expect(await column(db, 'SELECT count(*) FROM t')).toEqual([0]);
    expect(await column(db, "SELECT name FROM sqlite_schema WHERE name = 'other'")).toEqual([]);
  });
});
