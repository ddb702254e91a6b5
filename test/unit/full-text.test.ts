import fc from 'fast-check';
import {
  dumpSql,
  ftsIndex,
  ftsQuery,
  ftsSegments,
  sql,
  type Database,
} from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { rounds } from '../support/effort.js';
import { column, expectCode } from '../support/results.js';
import { openMemory } from '../support/targets.js';
import { watching } from '../support/watching.js';

const table = 'CREATE TABLE notes (id INTEGER PRIMARY KEY, title TEXT, body TEXT)';
const index = ftsIndex('notes', ['title', 'body']);
const search = (typed: string) =>
  sql`SELECT rowid FROM notes_fts WHERE notes_fts MATCH ${ftsQuery(typed)} ORDER BY 1`;
const found = (db: Database, typed: string) => column(db, search(typed));

test('a search finds old and new rows by the starts of words, and stays live', async () => {
  const rows = `INSERT INTO notes VALUES (1, 'Café crème', 'AND milk'), (2, 'Tea', 'C++ isn''t co-op')`;
  const db = await openMemory({ migrations: [table, rows, index.migration] });
  const cases = {
    'CRE caf': [1],
    and: [1],
    'milk,cafe': [1],
    'tea OR milk': [],
    '"tea': [2],
    '-tea*': [2],
    "c++ isn't": [2],
    'co-o': [2],
    'title:tea': [],
    'tea - 😀 !': [2],
    '': [],
    ' * ': [],
  };
  for (const [typed, ids] of Object.entries(cases))
    expect(await found(db, typed), typed).toEqual(ids);
  const live = await watching(db, search('milk'));
  await db.execute(`UPDATE notes SET body = 'Milky' WHERE id = 2`);
  await db.execute('DELETE FROM notes WHERE id = 1');
  expect(live.results).toEqual([[{ rowid: 1 }], [{ rowid: 1 }, { rowid: 2 }], [{ rowid: 2 }]]);
});

test('whatever is typed is a valid query, and a row is found by its own words', async () => {
  const piece = fc.oneof(
    fc.constantFrom(
      ...`"'-*:^+(){},\0\n\t \\😀é中`,
      '\ud83d',
      ' AND ',
      ' OR ',
      'NOT ',
      'NEAR(',
      'title:',
      '  ',
    ),
    fc.string({ unit: 'binary', maxLength: 3 }),
    fc.stringMatching(/^[a-z0-9]{1,6}$/),
  );
  const typed = fc.array(piece, { maxLength: 10 }).map((pieces) => pieces.join(''));
  const others = ['porter', 'trigram', 'ascii'].map((tokenize) =>
    ftsIndex('notes', ['body'], { name: tokenize, tokenize }),
  );
  const db = await openMemory({
    migrations: [table, ...[index, ...others].map((each) => each.migration)],
  });
  const property = fc.asyncProperty(typed, fc.nat(), async (text, cut) => {
    await db.execute(sql`REPLACE INTO notes VALUES (1, '', ${text})`);
    for (const name of ['porter', 'trigram', 'ascii'])
      await db.query(`SELECT * FROM ${name}(?)`, [ftsQuery(text)]);
    const ids = await found(db, text);
    const words = text.split(/\s+/).filter((word) => /[a-z0-9]/.test(word));
    if (words.length === 0) return;
    expect(ids).toEqual([1]);
    expect(await found(db, words[cut % words.length]!)).toEqual([1]);
  });
  await fc.assert(property, { seed: 7, numRuns: rounds(250, 5_000) });
  expect(await found(db, Array.from({ length: 3_000 }, (_, i) => `w${i}`).join(' '))).toEqual([]);
}, 300_000);

test.each([
  'id INTEGER PRIMARY KEY, code, body, UNIQUE (code COLLATE NOCASE)',
  'id TEXT PRIMARY KEY ON CONFLICT REPLACE, code UNIQUE, body COLLATE NOCASE',
  'id, code, body, PRIMARY KEY (id, code)',
])('the index follows any write to a table of (%s)', async (columns) => {
  const odd = ftsIndex('my "t', ['body', 'code'], { name: 'f', prefix: [2] });
  const db = await openMemory({
    migrations: [`CREATE TABLE "my ""t" (${columns})`, odd.migration, odd.migration],
  });
  const write = fc.record({
    sql: fc.constantFrom(
      ...['', 'OR REPLACE', 'OR IGNORE', 'OR FAIL'].flatMap((clause) => [
        `INSERT ${clause} INTO %t VALUES (?1, ?2, ?3)`,
        `INSERT ${clause} INTO %t VALUES (?1, ?2, ?3), (?1 + 1, 'a', ?3)`,
        `UPDATE ${clause} %t SET code = ?2 WHERE id = ?1 OR body = ?3`,
        `UPDATE ${clause} %t SET id = ?1, body = ?3 WHERE code = ?2`,
      ]),
      'INSERT INTO %t VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET body = excluded.body',
      'DELETE FROM %t WHERE id = ?1 OR code = ?2 AND body = ?3',
    ),
    params: fc.tuple(
      fc.integer({ min: 1, max: 6 }),
      fc.constantFrom('a', 'A', 'b', 'c', 'd', null),
      fc.constantFrom('x', 'X', 'y z', null),
    ),
  });
  const expectInStep = async () => {
    const rowsOf = (source: string) =>
      db.query(`SELECT rowid AS r, body, code FROM ${source} ORDER BY 1`);
    expect(await rowsOf('f')).toEqual(await rowsOf('"my ""t"'));
  };
  for (const { sql, params } of fc.sample(write, { seed: 8, numRuns: 600 })) {
    await db
      .execute(sql.replace('%t', '"my ""t"'), params)
      .catch(({ code }) => expect(code).toMatch(/CONSTRAINT/));
    await expectInStep();
  }
  await db.execute('VACUUM');
  await db.import(await dumpSql(db));
  await expectInStep();
  expect(await column(db, 'PRAGMA integrity_check')).toEqual(['ok']);
});

test('the index follows other triggers, cascades and a rename', async () => {
  const db = await openMemory({
    migrations: [
      `CREATE TABLE lists (id INTEGER PRIMARY KEY); INSERT INTO lists VALUES (1), (2);
       CREATE TABLE notes (id INTEGER PRIMARY KEY, title, body, list REFERENCES lists ON DELETE CASCADE)`,
      index.migration,
      // The newest trigger fires first.
      `CREATE TRIGGER shout AFTER INSERT ON notes BEGIN
         UPDATE notes SET title = upper(title) WHERE id = new.id;
         DELETE FROM notes WHERE id = new.id AND body = 'spam';
       END;
       CREATE TRIGGER retitle AFTER UPDATE OF body ON notes BEGIN
         UPDATE notes SET title = new.body WHERE id = new.id;
       END;
       CREATE TRIGGER keep AFTER DELETE ON notes WHEN old.body = 'kept' BEGIN
         INSERT INTO notes VALUES (old.id, 'restored', '', NULL);
       END;
       ALTER TABLE notes RENAME TO memos`,
    ],
  });
  const rowsOf = (source: string) => db.query(`SELECT rowid AS id, title, body FROM ${source}`);
  for (const write of [
    `INSERT INTO memos VALUES (1, 'a', 'b', 1), (2, 'c', 'spam', 1), (3, 'd', 'e', 2)`,
    `UPDATE memos SET body = 'kept' WHERE id = 1`,
    'DELETE FROM lists',
  ]) {
    await db.execute(write);
    expect(await rowsOf('notes_fts'), write).toEqual(await rowsOf('memos'));
  }
  expect(await found(db, 'restored')).toEqual([1]);
});

test('highlights and snippets are text, whatever the text holds', async () => {
  const db = await openMemory({ migrations: [table, index.migration] });
  const title = '<b>Milk</b> \ufdd0\x02 <mark>milky';
  await db.execute(
    sql`INSERT INTO notes VALUES (1, ${title}, ${'a b c d milk e f g'}), (2, NULL, 'milk')`,
  );
  const [first, second] = await db.query<{ title: string; body: string }>(
    sql`SELECT ${index.highlight('title')} AS title, ${index.snippet('body', { words: 3 })} AS body FROM notes_fts(${ftsQuery('mil')})`,
  );
  const shown = (marked: string) =>
    ftsSegments(marked).map(({ text, isMatch }) => (isMatch ? [text] : text));
  expect(shown(first!.title)).toEqual(['<b>', ['Milk'], '</b> \ufdd0\x02 <mark>', ['milky']]);
  expect(shown(first!.body)).toEqual(['…d ', ['milk'], ' e…']);
  expect([shown(second!.title), shown(second!.body)]).toEqual([[], [['milk']]]);
});

test.each([
  ['SELECT 1', /no table notes/],
  ['CREATE TABLE notes (title, body)', /primary key/],
  ['CREATE TABLE notes (title PRIMARY KEY, body) WITHOUT ROWID', /WITHOUT ROWID/],
  ['CREATE TABLE notes (title PRIMARY KEY)', /no column body/],
  [`${table}; CREATE TABLE notes_fts (kept)`, /another name/],
  [`${table}; CREATE VIRTUAL TABLE notes_fts USING rtree(id, low, high)`, /another name/],
  [`${table}; CREATE TABLE Notes_FTS_Rivals (kept)`, /another name/],
])('it refuses to index after %s', (before, cause) =>
  expectCode(openMemory({ migrations: [before, index.migration] }), 'MIGRATION_FAILED', cause).then(
    () => {},
  ),
);
