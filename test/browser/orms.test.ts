import { eq, sql } from 'drizzle-orm';
import { blob, integer, numeric, sqliteTable, text } from 'drizzle-orm/sqlite-core';
import { drizzle } from 'react-live-sqlite/drizzle';
import { expect, test } from 'vitest';
import { kyselyOn, migrations } from '../support/library.js';
import { column } from '../support/results.js';
import { openMemory, openReady, uniqueName } from '../support/targets.js';

test("each of Drizzle's column modes works without Buffer, and stores what Node does", async () => {
  const db = await openMemory({
    migrations: ['CREATE TABLE t (bytes, big, packed, json, at, flag, exact NUMERIC)'],
  });
  const t = sqliteTable('t', {
    bytes: blob({ mode: 'buffer' }).$type<Uint8Array>(),
    big: blob({ mode: 'bigint' }),
    packed: blob({ mode: 'json' }),
    json: text({ mode: 'json' }),
    at: integer({ mode: 'timestamp_ms' }),
    flag: integer({ mode: 'boolean' }),
    exact: numeric({ mode: 'bigint' }),
  });
  const row = {
    bytes: new Uint8Array([0, 255]),
    big: 2n ** 70n,
    packed: { é: [1] },
    json: ['a'],
    at: new Date(1_234),
    flag: true,
    exact: 2n ** 62n + 1n,
  };
  const orm = drizzle(db);
  const insert = orm.insert(t).values({ ...row, packed: sql.placeholder('packed') });
  await insert.prepare().run({ packed: row.packed });

  const select = orm.select().from(t).where(eq(t.big, row.big));
  expect(await select).toEqual([row]);
  expect(await db.query(select)).toEqual([row]);
  expect(await orm.values(sql`SELECT typeof(big), big || '', packed || '' FROM t`)).toEqual([
    ['blob', '1180591620717411303424', '{"é":[1]}'],
  ]);
  expect(globalThis).not.toHaveProperty('Buffer');
});

test("Kysely's introspection leaves out the table that a stored database reserves", async () => {
  const db = await openReady({ name: uniqueName(), migrations });
  const kysely = kyselyOn(db);
  await kysely.insertInto('authors').values({ name: 'Calvino' }).execute();
  expect(await column(db, 'SELECT name FROM sqlite_schema')).toContain('sqlitelive_requests');
  const tables = await kysely.introspection.getTables({ withInternalKyselyTables: true });
  expect(tables.map(({ name, columns }) => [name, columns.length])).toEqual([
    ['authors', 2],
    ['books', 6],
  ]);
});
