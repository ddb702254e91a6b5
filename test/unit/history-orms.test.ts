import { eq } from 'drizzle-orm';
import { CamelCasePlugin } from 'kysely';
import type { Database } from 'react-live-sqlite/core';
import { drizzle } from 'react-live-sqlite/drizzle';
import { expect, test } from 'vitest';
import { authors, books, kyselyOn, migrations, schema } from '../support/library.js';
import { openMemory } from '../support/targets.js';

const open = () => openMemory({ migrations, history: ['authors', 'books'] });
const contents = (db: Database) =>
  Promise.all(['authors', 'books'].map((table) => db.query(`SELECT * FROM ${table} ORDER BY id`)));

/** Runs each in turn, and then sees one undo take back each, and one redo bring it again. */
async function expectOneStepEach(db: Database, writes: (() => PromiseLike<unknown>)[]) {
  const states = [await contents(db)];
  for (const write of writes) {
    await write();
    states.push(await contents(db));
  }
  for (const state of states.slice(0, -1).reverse())
    expect([await db.history.undo(), await contents(db)]).toEqual([true, state]);
  expect(await db.history.undo()).toBe(false);
  for (const state of states.slice(1))
    expect([await db.history.redo(), await contents(db)]).toEqual([true, state]);
}

test("each of Drizzle's writes, batches and transactions is one step", async () => {
  const db = await open();
  const orm = drizzle(db, { schema });
  const book = { authorId: 3, name: 'Ulysses', tags: ['long'], added: new Date(0), lent: true };
  await expectOneStepEach(db, [
    async () =>
      expect(await orm.insert(authors).values({ name: 'Joyce' }).returning()).toEqual([
        { id: 3, name: 'Joyce' },
      ]),
    () =>
      orm
        .insert(authors)
        .values({ id: 3, name: 'J. Joyce' })
        .onConflictDoUpdate({ target: authors.id, set: { name: 'J. Joyce' } }),
    () => orm.batch([orm.insert(books).values(book), orm.update(books).set({ lent: false })]),
    () =>
      orm.transaction(async (tx) => {
        await tx.delete(authors).where(eq(authors.id, 1));
        const undone = tx.transaction(async (inner) => {
          await inner.delete(books);
          inner.rollback();
        });
        await expect(undone).rejects.toThrow();
        await tx.update(books).set({ authorId: 2 });
      }),
  ]);
});

test("each of Kysely's writes and transactions is one step, and tells of its own rows only", async () => {
  const db = await open();
  const kysely = kyselyOn(db, new CamelCasePlugin());
  await expectOneStepEach(db, [
    async () =>
      expect(await kysely.insertInto('authors').values({ name: 'Joyce' }).execute()).toEqual([
        { insertId: 3n, numInsertedOrUpdatedRows: 1n },
      ]),
    async () =>
      expect(await kysely.updateTable('books').set({ authorId: 3 }).execute()).toMatchObject([
        { numUpdatedRows: 2n },
      ]),
    () =>
      kysely.transaction().execute(async (tx) => {
        await tx.deleteFrom('books').execute();
        await tx.replaceInto('authors').values({ id: 9, name: 'Austen' }).execute();
      }),
  ]);
  const tables = await kysely.introspection.getTables();
  expect(tables.map(({ name }) => name)).toEqual(['authors', 'books']);
});
