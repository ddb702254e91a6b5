import { eq, relations, sql } from 'drizzle-orm';
import { alias, customType, integer, sqliteTable } from 'drizzle-orm/sqlite-core';
import type { SQLiteColumnBuilderBase } from 'drizzle-orm/sqlite-core';
import { drizzle } from 'react-live-sqlite/drizzle';
import { describe, expect, test } from 'vitest';
import { authors, books, migrations, schema } from '../support/library.js';
import { expectOwnKeys } from '../support/mapping-key.js';
import { expectCode } from '../support/results.js';
import { openMemory } from '../support/targets.js';
import { watching } from '../support/watching.js';

async function open() {
  const db = await openMemory({ migrations });
  return { db, orm: drizzle(db, { schema }) };
}

describe("Drizzle's queries as statements", () => {
  test('every method gives the rows that Drizzle gives', async () => {
    const { db, orm } = await open();
    const queries = [
      orm.select().from(authors).leftJoin(books, eq(books.authorId, authors.id)),
      orm.query.authors.findMany({ with: { books: true } }),
      orm.all(sql`SELECT * FROM books WHERE id > ${0}`),
      orm.values(sql`SELECT id, id FROM books`),
    ];
    for (const query of queries) {
      const expected = await query;
      const iterated = [];
      for await (const row of db.iterate<unknown>(query)) iterated.push(row);
      expect(iterated).toEqual(expected);
      expect(await db.query<unknown>(query)).toEqual(expected);
      expect(await db.transaction((tx) => tx.query<unknown>(query))).toEqual(expected);
      expect((await db.batch([query]))[0]!.rows).toEqual(expected);
      expect((await watching(db, query)).now).toEqual(expected);
    }
  });

  test('findFirst gives one row or none', async () => {
    const { db, orm } = await open();
    expect(await db.query(orm.query.authors.findFirst())).toEqual([{ id: 1, name: 'Austen' }]);
    expect(await db.queryOne(orm.query.authors.findFirst({ where: sql`0` }))).toBeNull();
  });

  test('a write runs once, and its returned rows are decoded', async () => {
    const { db, orm } = await open();
    const flip = orm.update(books).set({ lent: sql`NOT lent` });
    const { changes, rows } = await db.execute(flip.returning({ lent: books.lent }));
    expect({ changes, rows }).toEqual({ changes: 2, rows: [{ lent: false }, { lent: true }] });
  });

  test('an unchanged row keeps its identity, with its date and JSON', async () => {
    const { db, orm } = await open();
    const live = await watching(db, orm.select().from(books).orderBy(books.id));
    await orm.insert(books).values({ id: 1, authorId: 2, name: 'Ficciones' });
    await orm.update(books).set({ lent: true }).where(eq(books.id, 11));
    const [first, , last] = live.results;
    expect(last![1]).toBe(first![0]);
    expect(last![2]).toEqual({ ...first![1], lent: true });
  });

  test('what is not a whole query is refused', async () => {
    const { db, orm } = await open();
    await expectCode(db.query(orm.$count(books) as never), 'INVALID_ARGUMENT', /whole query/);
    await expectCode(db.query(sql`SELECT 1` as never), 'INVALID_ARGUMENT', /whole query/);
    const unfilled = orm.select().from(books).limit(sql.placeholder('limit'));
    await expectCode(db.query(unfilled), 'INVALID_ARGUMENT', /placeholder/);
  });
});

describe('one SQL text has a cache key for each way of reading it', () => {
  test('by the names and nesting of fields', async () => {
    const { db } = await open();
    const select = (shape: (id: typeof books.id) => object) => () => {
      const b = alias(books, 'b');
      return drizzle(db)
        .select(shape(b.id as never) as { id: typeof b.id })
        .from(b);
    };
    expectOwnKeys(
      select((id) => ({ a: id })),
      select((id) => ({ b: id })),
      select((id) => ({ a: { b: id } })),
      select((id) => ({ 'a,b': id })),
    );
  });

  test('by decoder', async () => {
    const { orm } = await open();
    const select = (decoder: () => never) => () =>
      orm.select({ n: sql`1`.mapWith(decoder()).as('n') }).from(books);
    const scaled = (factor: number) => ({
      factor,
      mapFromDriverValue(n: number) {
        return n * this.factor;
      },
    });
    const decoders: (() => unknown)[] = [
      () => Number,
      () => String,
      () => (n: number) => n + 1,
      () => (n: number) => n + 2,
      () => scaled(2),
      () => scaled(3),
      () => books.added,
      () => books.lent,
    ];
    expectOwnKeys(...decoders.map((decoder) => select(decoder as () => never)));
  });

  const columns: (() => SQLiteColumnBuilderBase)[] = [
    () => integer(),
    () => integer({ mode: 'boolean' }),
    () => integer({ mode: 'timestamp' }),
    () => integer({ mode: 'timestamp_ms' }),
    () => customType({ dataType: () => 'integer', fromDriver: (n) => [n] })(),
    () => customType({ dataType: () => 'integer', fromDriver: (n) => ({ n }) })(),
  ];

  test('by the kind of column', async () => {
    const { orm } = await open();
    expectOwnKeys(
      ...columns.map((make) => () => orm.select().from(sqliteTable('t', { n: make() }))),
    );
  });

  test('by the kind of column deep in a relational query', async () => {
    const { db } = await open();
    const find = (make: () => SQLiteColumnBuilderBase) => () => {
      const t = sqliteTable('t', { id: integer(), n: make() });
      const links = relations(authors, ({ one }) => ({
        t: one(t, { fields: [authors.id], references: [t.id] }),
      }));
      const orm = drizzle(db, { schema: { authors, t, links } });
      return orm.query.authors.findMany({ with: { t: true } });
    };
    expectOwnKeys(...columns.map(find));
  });
});
