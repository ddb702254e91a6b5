import { ask, type Generate } from 'react-live-sqlite/ask';
import { ftsIndex, openDatabase } from 'react-live-sqlite/core';
import { afterAll, expect, test, vi } from 'vitest';
import { expectCode } from '../support/results.js';

const db = openDatabase({
  storage: 'memory',
  migrations: [
    `CREATE TABLE notes (id INTEGER PRIMARY KEY, title TEXT UNIQUE);
    CREATE TABLE "notes_rivals" (id INTEGER);
    CREATE VIEW odd AS SELECT 1 AS "two\nlines" -- the end\n;`,
    ftsIndex('notes', ['title']).migration,
  ],
});
afterAll(() => db.close());

const F = '```';
const SQL = 'SELECT title FROM notes';
const answer = (sql: string) => JSON.stringify({ sql, explanation: '' });
const replying = (reply: string) => vi.fn<Generate>(async () => reply);

test.each([
  ['in a fence with no language', `${F}\n${SQL}\n${F}`, SQL],
  ['in a fence that closes on its last line', `${F}sql\n${SQL}${F}`, SQL],
  ['in a fence on one line', `${F}sql ${SQL}${F}`, SQL],
  ['in a fence that opens after prose', `Here: ${F}sql\n${SQL}\n${F}`, SQL],
  ['in a fence of tildes', `~~~sql\n${SQL}\n~~~`, SQL],
  ['that holds JSON', `${F}sql\nSELECT '{"sql": "a"}'\n${F}`, `SELECT '{"sql": "a"}'`],
  [
    'after thinking that has no opening tag',
    `${F}json\n${answer('SELECT 1')}\n${F}\n</think>\n${answer(SQL)}`,
    SQL,
  ],
  ['that holds the tag', answer("SELECT '</think>'"), "SELECT '</think>'"],
  ['before a fence that shows its rows', `${F}sql\n${SQL}\n${F}\n${F}\ntitle\n${F}`, SQL],
  ['after many fences that never close', `${`${F} `.repeat(50_000)}${answer(SQL)}`, SQL],
])('a query %s is found at the first try', async (_, reply, sql) => {
  const generate = replying(reply);
  expect(await ask(db, 'Why?', { generate })).toMatchObject({ sql });
  expect(generate).toHaveBeenCalledOnce();
});

test('a query that was cut off is not taken, though it compiles', async () => {
  const generate = replying(`${F}sql\n${SQL}`);
  await expectCode(ask(db, 'Why?', { generate }), 'ASK_FAILED', /no JSON/);
});

test("a view's last comment and the names of its columns leave the schema valid SQL", async () => {
  const generate = replying(answer(SQL));
  await ask(db, 'Why?', { generate, tables: ['odd', 'notes'] });
  const [, schema] = generate.mock.calls[0]![0].system.split('The database:');
  await db.transaction(async (tx) => {
    const again = schema!.replace(/CREATE (TABLE|VIEW) /g, 'CREATE TEMP $1 ');
    await tx.executeScript(`${again}\nDROP VIEW temp.odd; DROP TABLE temp.notes`);
  });
  expect(schema).toContain('-- Its columns: "two\n-- lines"');
});

test("the schema leaves out a search index's own table, and not one that looks like it", async () => {
  expect(await db.query('SELECT * FROM notes_fts_rivals')).toEqual([]);
  const names = (await db.schema()).map(({ name }) => name);
  expect(names).toEqual(['notes', 'notes_fts', 'notes_rivals', 'odd']);
});
