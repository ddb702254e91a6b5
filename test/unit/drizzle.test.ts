import { eq, sql, TransactionRollbackError } from 'drizzle-orm';
import { integer, sqliteTable } from 'drizzle-orm/sqlite-core';
import { drizzle } from 'react-live-sqlite/drizzle';
import { describe, expect, test, vi } from 'vitest';
import { authors, books, migrations, schema, shortenNextTransaction } from '../support/library.js';
import { column, deferred, expectCode } from '../support/results.js';
import { openMemory } from '../support/targets.js';

async function open() {
  const db = await openMemory({ migrations });
  const names = () => column(db, 'SELECT name FROM authors WHERE id > 2 ORDER BY id');
  return { db, orm: drizzle(db, { schema }), names };
}

const AUSTEN = { id: 1, name: 'Austen' };
const BORGES = { id: 2, name: 'Borges' };
const EMMA = {
  id: 10,
  authorId: 1,
  name: 'Emma',
  tags: ['novel'],
  added: new Date(60_000),
  lent: true,
};

describe('queries', () => {
  test('dates, JSON and booleans are written, returned and read', async () => {
    const { orm } = await open();
    const book = { ...EMMA, id: 12 };
    expect(await orm.insert(books).values(book).returning()).toEqual([book]);
    expect(await orm.select().from(books).where(eq(books.id, 12))).toEqual([book]);
  });

  test('a join keeps columns of one name apart, and a missing row is null', async () => {
    const { orm } = await open();
    const rows = await orm
      .select()
      .from(authors)
      .leftJoin(books, sql`${books.authorId} = ${authors.id} AND ${books.lent}`);
    expect(rows).toEqual([
      { authors: AUSTEN, books: EMMA },
      { authors: BORGES, books: null },
    ]);
  });

  test('run, all, get and values work on builders', async () => {
    const { orm } = await open();
    const all = orm.select().from(authors).orderBy(authors.id);
    expect(await all.all()).toEqual([AUSTEN, BORGES]);
    expect(await all.get()).toEqual(AUSTEN);
    expect(await all.values()).toEqual([AUSTEN, BORGES].map(Object.values));
    expect(await all.where(eq(authors.id, 9)).get()).toBeUndefined();
    expect(await orm.insert(authors).values({ name: 'C' }).run()).toEqual({
      changes: 1,
      lastInsertRowId: 3,
      rows: [],
    });
    const removed = orm.delete(authors).where(eq(authors.id, 3)).returning();
    expect(await removed.get()).toEqual({ id: 3, name: 'C' });
  });

  test('run, all, get and values work on raw SQL, which may write', async () => {
    const { orm } = await open();
    expect(await orm.all(sql`SELECT * FROM authors WHERE id = ${2}`)).toEqual([BORGES]);
    expect(await orm.values(sql`SELECT 1 AS a, 2 AS a`)).toEqual([[1, 2]]);
    expect(await orm.get(sql`INSERT INTO authors VALUES (3, 'C') RETURNING id`)).toEqual({ id: 3 });
    expect(await orm.run('DELETE FROM books')).toMatchObject({ changes: 2 });
    expect(await orm.$count(authors, eq(authors.name, 'C'))).toBe(1);
  });

  test('a prepared query fills and encodes its placeholders', async () => {
    const { orm } = await open();
    const add = orm
      .insert(books)
      .values({ authorId: 2, name: sql.placeholder('name'), tags: sql.placeholder('tags') })
      .prepare();
    const find = orm
      .select({ tags: books.tags })
      .from(books)
      .where(eq(books.name, sql.placeholder('name')))
      .prepare();
    await add.run({ name: 'Ficciones', tags: ['short'] });
    expect(await find.get({ name: 'Ficciones' })).toEqual({ tags: ['short'] });
    expect(await find.execute({ name: 'Emma' })).toEqual([{ tags: ['novel'] }]);
    await expect(find.all()).rejects.toThrow('No value for placeholder "name"');
  });

  test('relational queries nest and decode', async () => {
    const { orm } = await open();
    const many = orm.query.authors.findMany({ with: { books: { limit: 1 } } });
    expect(await many).toEqual([
      { ...AUSTEN, books: [EMMA] },
      { ...BORGES, books: [] },
    ]);
    const first = orm.query.books.findFirst({ with: { author: true } });
    expect(await first).toEqual({ ...EMMA, author: AUSTEN });
    expect(await first.prepare().all()).toEqual(await first);
    expect(await orm.query.books.findFirst({ where: eq(books.id, 0) })).toBeUndefined();
  });

  test('the logger hears each query, and casing names the columns', async () => {
    const { db } = await open();
    const logQuery = vi.fn();
    const orm = drizzle(db, { casing: 'snake_case', logger: { logQuery } });
    const cased = sqliteTable('books', { authorId: integer() });
    expect(await orm.transaction((tx) => tx.select().from(cased).limit(1))).toEqual([
      { authorId: 1 },
    ]);
    expect(logQuery.mock.calls).toEqual([['select "author_id" from "books" limit ?', [1]]]);
  });

  test('a failure is a DatabaseError, without the bound values', async () => {
    const { db, orm } = await open();
    const twin = orm.insert(authors).values({ name: 'Austen' });
    const error = await expectCode(twin.execute(), 'SQLITE_CONSTRAINT_UNIQUE');
    expect(error.message).not.toContain('Austen');
    await db.execute("UPDATE books SET tags = 'oops'");
    await expectCode(orm.select().from(books).execute(), 'INVALID_ROW');
  });

  test('a readOnly database reads, with raw SQL too, and refuses writes', async () => {
    const orm = drizzle(await openMemory({ migrations, readOnly: true }));
    expect(await orm.$count(books)).toBe(2);
    await expectCode(orm.delete(books).execute(), 'READ_ONLY');
  });

  test('a wrong set-up is refused at once', async () => {
    const { db } = await open();
    expect(() => drizzle({ client: db } as never)).toThrow('drizzle takes a database');
    expect(() => drizzle(db, { cache: {} } as never)).toThrow("Drizzle's cache");
  });
});

describe('batch', () => {
  test('gives each query its own kind of result, from one call', async () => {
    const { db, orm } = await open();
    const calls = (['batch', 'execute', 'query'] as const).map((method) => vi.spyOn(db, method));
    const results = await orm.batch([
      orm.insert(authors).values({ name: 'C' }),
      orm.update(books).set({ lent: true }).where(eq(books.id, 10)).returning(),
      orm.query.authors.findFirst(),
      orm.query.authors.findFirst({ where: eq(authors.id, 9) }),
      orm.get(sql`SELECT count(*) AS n FROM authors`),
      orm.values(sql`SELECT 1, 1`),
    ]);
    expect(results).toEqual([
      { changes: 1, lastInsertRowId: 3, rows: [] },
      [EMMA],
      AUSTEN,
      undefined,
      { n: 3 },
      [[1, 1]],
    ]);
    expect(calls.map(({ mock }) => mock.calls.length)).toEqual([1, 0, 0]);
  });

  test('is all or nothing', async () => {
    const { orm, names } = await open();
    const add = orm.insert(authors).values({ name: 'C' });
    await expectCode(orm.batch([add, add]), 'SQLITE_CONSTRAINT_UNIQUE');
    await expectCode(orm.batch([add, 'SELECT 1' as never]), 'INVALID_ARGUMENT');
    expect(await names()).toEqual([]);
  });
});

describe('transactions', () => {
  test('commit, and a nested one that fails undoes only its own work', async () => {
    const { orm, names } = await open();
    const seen = await orm.transaction(async (tx) => {
      await tx.insert(authors).values({ name: 'outer' });
      const undone = tx.transaction(async (inner) => {
        await inner.insert(authors).values({ name: 'undone' });
        inner.rollback();
      });
      await expect(undone).rejects.toThrow(TransactionRollbackError);
      await tx.transaction((inner) => inner.insert(authors).values({ name: 'inner' }));
      return tx.query.authors.findMany();
    });
    expect(seen).toHaveLength(4);
    expect(await names()).toEqual(['outer', 'inner']);
  });

  test('an outside query waits, and never sees what is rolled back', async () => {
    const { orm } = await open();
    let outside!: Promise<unknown>;
    const undone = orm.transaction(async (tx) => {
      await tx.insert(authors).values({ name: 'undone' });
      outside = orm.select().from(authors).orderBy(authors.id).execute();
      expect(await tx.$count(authors)).toBe(3);
      tx.rollback();
    });
    await expect(undone).rejects.toThrow(TransactionRollbackError);
    expect(await outside).toEqual([AUSTEN, BORGES]);
  });

  test('concurrent ones take turns', async () => {
    const { orm, names } = await open();
    const addNext = () =>
      orm.transaction(async (tx) => {
        await tx.insert(authors).values({ name: `after ${await tx.$count(authors)}` });
      });
    await Promise.all([addNext(), addNext(), addNext()]);
    expect(await names()).toEqual(['after 2', 'after 3', 'after 4']);
  });

  test('one that timed out is not reported as committed', async () => {
    const { db, orm, names } = await open();
    shortenNextTransaction(db);
    const resumed = deferred();
    const lost = orm.transaction(async (tx) => {
      await tx.insert(authors).values({ name: 'lost' });
      await orm.$count(authors); // It waits for this very transaction.
      resumed.resolve();
    });
    await expectCode(lost, 'TRANSACTION_TIMEOUT');
    await resumed.promise;
    expect(await names()).toEqual([]);
  });

  test("drizzle(tx) works inside one of the database's own", async () => {
    const { db, names } = await open();
    const undone = db.transaction(async (tx) => {
      await drizzle(tx).insert(authors).values({ name: 'undone' });
      throw new Error(`saw ${await drizzle(tx).$count(authors)}`);
    });
    await expect(undone).rejects.toThrow('saw 3');
    expect(await names()).toEqual([]);
  });
});
