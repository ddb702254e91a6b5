import { expect, test } from 'vitest';
import { checkLiveCase } from '../support/live-cases.js';
import { column, expectCode } from '../support/results.js';
import { openMemory } from '../support/targets.js';
import { changesOf, runsDuring, watching } from '../support/watching.js';

const INTEGERS = ['2147483648', '-2147483649', '4294967297', '1766584800000', '0x7fffffffff'];
const OTHERS = ['9223372036854775807', '-9223372036854775808', '1e10', '2.5', "x'00ff'", "'é'"];

test.each([...INTEGERS, ...OTHERS])(
  'a lookup of the literal %s follows its row',
  async (literal) => {
    for (const key of ['k PRIMARY KEY', 'k TEXT PRIMARY KEY', 'k REAL UNIQUE']) {
      if (key.includes('REAL') && literal.length > 18) continue;
      await checkLiveCase(await openMemory(), {
        name: literal,
        setup: [`CREATE TABLE t (${key}, v)`],
        query: `SELECT v FROM t WHERE k = ${literal}`,
        writes: [`INSERT INTO t VALUES (${literal}, 1)`, 'UPDATE t SET v = 2', 'DELETE FROM t'],
      });
    }
  },
);

test.each(INTEGERS)('a lookup of the rowid %s runs for its row, and no other', async (id) => {
  const db = await openMemory({ migrations: ['CREATE TABLE t (id INTEGER PRIMARY KEY)'] });
  const live = await watching(db, `SELECT id FROM t WHERE id = ${id}`);
  expect(await runsDuring(db, () => db.execute('INSERT INTO t VALUES (0), (1)'))).toBe(0);
  await db.execute(`INSERT INTO t VALUES (${id})`);
  expect(live.now).toEqual([{ id: Number(id) }]);
});

const [FTS, RTREE] = ['fts5(k, a, b)', 'rtree(k, a, b)'];
test.each([
  [RTREE, 'places_idx', FTS],
  [FTS, 'places_node', RTREE],
  [FTS, 'places_rowid', FTS],
  [`fts5(k, a, b, content='')`, 'places_content', FTS],
  [RTREE, 'places_data', undefined],
  [`/* USING fts5( */ "rtree"(k, a, b)`, 'Places_Config', undefined],
])('beside places USING %s, %s is a table of its own', async (first, name, second) => {
  const db = await openMemory();
  await checkLiveCase(db, {
    name,
    setup: [
      `CREATE VIRTUAL TABLE places USING ${first}`,
      second ? `CREATE VIRTUAL TABLE ${name} USING ${second}` : `CREATE TABLE ${name} (k, a, b)`,
    ],
    query: `SELECT * FROM ${name}`,
    writes: [`INSERT INTO ${name} VALUES (1, 2, 3)`, `DELETE FROM ${name}`],
  });
  const reports = changesOf(db, ['places', name]);
  await db.execute(`INSERT INTO ${name} VALUES (1, 2, 3)`);
  await db.execute('INSERT INTO places VALUES (1, 2, 3)');
  expect(reports).toEqual([[name], ['places']]);
});

test('pages can be read, but not written under any name', async () => {
  const db = await openMemory({ migrations: ['CREATE TABLE t (v)'] });
  await db.execute('CREATE VIRTUAL TABLE pages USING sqlite_dbpage');
  for (const write of [
    'UPDATE sqlite_dbpage SET data = data WHERE pgno = 2',
    'INSERT INTO main.SQLITE_DBPAGE VALUES (2, zeroblob(8192))',
    'UPDATE pages SET data = data WHERE pgno = 2',
  ]) {
    await expectCode(db.execute(write), 'STATEMENT_REFUSED', /sqlite_dbpage/);
    await expectCode(db.executeScript(write), 'STATEMENT_REFUSED');
  }
  expect(await column(db, 'SELECT length(data) FROM pages WHERE pgno = 1')).toEqual([8_192]);
  await db.execute('DROP TABLE pages');
});
