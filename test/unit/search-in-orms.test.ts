import { sql as drizzleSql } from 'drizzle-orm';
import { integer, sqliteTable, text } from 'drizzle-orm/sqlite-core';
import { CamelCasePlugin, Kysely, sql as kyselySql } from 'kysely';
import { ftsIndex, ftsQuery, ftsSegments } from 'react-live-sqlite/core';
import { drizzle } from 'react-live-sqlite/drizzle';
import { LiveSqliteDialect } from 'react-live-sqlite/kysely';
import { expect, expectTypeOf, test } from 'vitest';
import { openMemory } from '../support/targets.js';

const index = ftsIndex('notes', ['title', 'body']);
const migrations = [
  `CREATE TABLE notes (id INTEGER PRIMARY KEY, title TEXT, body TEXT);
   INSERT INTO notes VALUES (1, 'Green tea', 'one two three tea'), (2, 'Milk', 'none')`,
];
const open = () => openMemory({ migrations, searchIndexes: [index] });
const [title, excerpt] = [
  () => index.highlight('title'),
  () => index.snippet('body', { words: 2 }),
];

const shown = (rows: Record<string, string>[]) =>
  rows.flatMap(Object.values).map((marked) =>
    ftsSegments(marked)
      .map(({ text, isMatch }) => (isMatch ? `[${text}]` : text))
      .join(''),
  );
const EXPECTED = ['Green [tea]', '…three [tea]'];

test('Drizzle selects highlight and snippet, as they are or in its sql tag', async () => {
  const db = await open();
  const orm = drizzle(db);
  const notes = sqliteTable('notes', { id: integer(), title: text() });
  const fts = sqliteTable('notes_fts', { rowid: integer() });
  const matches = drizzleSql`${fts} MATCH ${ftsQuery('tea')}`;

  const direct = orm.select({ title: title(), excerpt: excerpt() }).from(fts).where(matches);
  expectTypeOf(await direct).toEqualTypeOf<{ title: string; excerpt: string }[]>();
  expect(shown(await direct)).toEqual(EXPECTED);
  expect(shown(await db.query(direct))).toEqual(EXPECTED);

  const joined = orm
    .select({ title: drizzleSql<string>`${title()}`, excerpt: excerpt().as('excerpt') })
    .from(fts)
    .innerJoin(notes, drizzleSql`${notes.id} = ${fts.rowid}`)
    .where(matches)
    .as('found');
  const outer = await orm.select({ excerpt: joined.excerpt }).from(joined);
  expectTypeOf(outer).toEqualTypeOf<{ excerpt: string }[]>();
  expect(shown(outer)).toEqual([EXPECTED[1]]);

  const [mapped] = await orm
    .select({ tagged: drizzleSql<string>`${title()}`, parts: title().mapWith(ftsSegments) })
    .from(fts)
    .where(matches);
  expect(mapped!.parts).toEqual(ftsSegments(mapped!.tagged));
  expect(mapped!.parts[1]).toEqual({ text: 'tea', isMatch: true });
});

test('Kysely selects them, as they are or in its sql tag', async () => {
  const db = await open();
  const kysely = new Kysely<{ notesFts: { rowid: number } }>({
    dialect: new LiveSqliteDialect(db),
    plugins: [new CamelCasePlugin()],
  });
  const query = kysely
    .selectFrom('notesFts')
    .select([title().as('markedTitle'), kyselySql<string>`${excerpt()}`.as('excerpt')])
    .where(kyselySql<boolean>`notes_fts MATCH ${ftsQuery('tea')}`);
  const rows = await query.execute();
  expectTypeOf(rows).toEqualTypeOf<{ markedTitle: string; excerpt: string }[]>();
  expect(Object.keys(rows[0]!)).toEqual(['markedTitle', 'excerpt']);
  expect(shown(rows)).toEqual(EXPECTED);
  expect(shown(await db.query(query))).toEqual(EXPECTED);
});
