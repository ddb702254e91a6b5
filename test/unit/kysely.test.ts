import { Migrator, sql, type Kysely, type Migration } from 'kysely';
import type { Transaction } from 'react-live-sqlite/core';
import { LiveSqliteDialect } from 'react-live-sqlite/kysely';
import { describe, expect, test, vi } from 'vitest';
import { kyselyOn, migrations, shortenNextTransaction, type Tables } from '../support/library.js';
import { column, expectCode, numbers } from '../support/results.js';
import { openMemory } from '../support/targets.js';

async function open() {
  const db = await openMemory({ migrations });
  const names = () => column(db, 'SELECT name FROM authors WHERE id > 2 ORDER BY id');
  return { db, kysely: kyselyOn(db), names };
}

function add(kysely: Kysely<Tables>, name: string) {
  return kysely.insertInto('authors').values({ name }).executeTakeFirstOrThrow();
}

function allAuthors(kysely: Kysely<Tables>) {
  return kysely.selectFrom('authors').selectAll().orderBy('id');
}

describe('queries', () => {
  test('writes tell their id and their count', async () => {
    const { kysely } = await open();
    expect(await add(kysely, 'C')).toEqual({ insertId: 3n, numInsertedOrUpdatedRows: 1n });
    const ignored = kysely.insertInto('authors').orIgnore().values({ name: 'Austen' });
    expect(await ignored.execute()).toEqual([
      { insertId: undefined, numInsertedOrUpdatedRows: 0n },
    ]);
    const renamed = await kysely.updateTable('books').set({ name: 'x' }).executeTakeFirst();
    expect(renamed.numUpdatedRows).toBe(2n);
    const removed = kysely.deleteFrom('authors').where('id', '=', 3).returningAll();
    expect(await removed.execute()).toEqual([{ id: 3, name: 'C' }]);
    expect((await sql`SELECT ${1} AS n`.execute(kysely)).rows).toEqual([{ n: 1 }]);
  });

  test('a failure is a DatabaseError, and a wrong set-up is refused at once', async () => {
    const { kysely } = await open();
    await expectCode(add(kysely, 'Austen'), 'SQLITE_CONSTRAINT_UNIQUE');
    expect(() => new LiveSqliteDialect({} as never)).toThrow('LiveSqliteDialect takes a database');
  });

  test('destroy leaves the database open', async () => {
    const { kysely, names } = await open();
    await add(kysely, 'C');
    await kysely.destroy();
    expect(await names()).toEqual(['C']);
  });
});

describe('stream', () => {
  test('reads one snapshot through a cursor, while the loop writes', async () => {
    const { db, kysely } = await open();
    await db.execute(`${numbers(2_500)} INSERT INTO authors (name) SELECT i FROM n`);
    const iterate = vi.spyOn(db, 'iterate');
    const ids: number[] = [];
    for await (const { id } of allAuthors(kysely).stream(1_000)) {
      if (ids.push(id) === 1) await add(kysely, 'late');
    }
    expect(ids).toEqual(Array.from({ length: 2_502 }, (_, index) => index + 1));
    expect(iterate).toHaveBeenCalledOnce();
  });

  test('in a transaction it sees its writes, and a write streams what it returns', async () => {
    const { kysely } = await open();
    const seen: string[] = [];
    await kysely.transaction().execute(async (trx) => {
      await add(trx, 'C');
      for await (const { name } of allAuthors(trx).stream()) seen.push(name);
    });
    const removal = kysely.deleteFrom('books').returning('name');
    for await (const { name } of removal.stream()) seen.push(name);
    expect(seen).toEqual(['Austen', 'Borges', 'C', 'Emma', 'Sanditon']);
  });
});

describe('transactions', () => {
  test('an outside query waits, and never sees what is rolled back', async () => {
    const { kysely } = await open();
    let outside!: Promise<unknown>;
    const undone = kysely.transaction().execute(async (trx) => {
      await add(trx, 'undone');
      outside = allAuthors(kysely).execute();
      throw new Error(`saw ${(await allAuthors(trx).execute()).length}`);
    });
    await expect(undone).rejects.toThrow('saw 3');
    expect(await outside).toHaveLength(2);
  });

  test('concurrent ones take turns', async () => {
    const { kysely, names } = await open();
    const addNext = () =>
      kysely.transaction().execute(async (trx) => {
        await add(trx, `after ${(await allAuthors(trx).execute()).length}`);
      });
    await Promise.all([addNext(), addNext(), addNext()]);
    expect(await names()).toEqual(['after 2', 'after 3', 'after 4']);
  });

  test('savepoints behave as in SQL', async () => {
    const { kysely, names } = await open();
    const trx = await kysely.startTransaction().execute();
    await add(trx, 'first');
    const a = await trx.savepoint('a').execute();
    await add(a, 'undone');
    const b = await a.savepoint('b').execute();
    await add(b, 'undone in b');
    await b.rollbackToSavepoint('a').execute();
    await expectCode(b.releaseSavepoint('b').execute(), 'SQLITE_ERROR', /no such savepoint: b/);
    await add(a, 'undone again');
    await a.rollbackToSavepoint('a').execute();
    await add(a, 'released');
    await a.releaseSavepoint('a').execute();
    await add(await trx.savepoint('c').execute(), 'left open');
    await trx.commit().execute();
    expect(await names()).toEqual(['first', 'released', 'left open']);
  });

  test('a rollback takes its savepoints with it', async () => {
    const { kysely, names } = await open();
    const trx = await kysely.startTransaction().execute();
    await add(trx, 'undone');
    await add(await trx.savepoint('a').execute(), 'undone in a');
    await trx.rollback().execute();
    expect(await names()).toEqual([]);
  });

  test('a commit that fails is reported, and its connection works on', async () => {
    const { kysely, names } = await open();
    await kysely.connection().execute(async (connection) => {
      const orphaning = connection.transaction().execute(async (trx) => {
        await add(trx, 'undone');
        await trx.deleteFrom('authors').where('id', '=', 1).execute();
      });
      await expectCode(orphaning, 'SQLITE_CONSTRAINT_FOREIGNKEY');
      await add(connection, 'after');
    });
    expect(await names()).toEqual(['after']);
  });

  test('a callback that timed out is not reported as committed', async () => {
    const { db, kysely, names } = await open();
    shortenNextTransaction(db);
    const lost = kysely.transaction().execute(async (trx) => {
      await add(trx, 'lost');
      await names(); // It waits for this very transaction.
    });
    await expectCode(lost, 'TRANSACTION_TIMEOUT');
    expect(await names()).toEqual([]);
  });

  test('a controlled one that timed out takes no more writes, and cannot commit', async () => {
    const { db, kysely, names } = await open();
    shortenNextTransaction(db);
    const trx = await kysely.startTransaction().execute();
    const a = await trx.savepoint('a').execute();
    await add(a, 'lost');
    await names();
    await expectCode(add(a, 'late'), 'TRANSACTION_TIMEOUT');
    await expectCode(a.rollbackToSavepoint('a').execute(), 'TRANSACTION_TIMEOUT');
    await expectCode(add(trx, 'later'), 'TRANSACTION_TIMEOUT');
    await expectCode(trx.commit().execute(), 'TRANSACTION_TIMEOUT');
    expect(trx.isCommitted).toBe(false);
    await trx.rollback().execute();
    expect(await names()).toEqual([]);
  });

  test('one that cannot begin says why', async () => {
    const { db, kysely } = await open();
    await db.close();
    await expectCode(kysely.startTransaction().execute(), 'DATABASE_CLOSED');
  });
});

describe('migrations', () => {
  const createTable = (name: string): Migration => ({
    up: (kysely) => kysely.schema.createTable(name).addColumn('id', 'integer').execute(),
    down: (kysely) => kysely.schema.dropTable(name).execute(),
  });
  const migratorOf = (db: Kysely<Tables>, all: Record<string, Migration>) =>
    new Migrator({ db, provider: { getMigrations: async () => all } });
  const tablesOf = async (kysely: Kysely<Tables>) =>
    (await kysely.introspection.getTables()).map(({ name }) => name);

  test('two Migrators at once apply each migration once, and it can be undone', async () => {
    const db = await openMemory();
    const all = { 1: createTable('a'), 2: createTable('b') };
    const migrate = () => migratorOf(kyselyOn(db), all).migrateToLatest();
    const outcomes = await Promise.all([migrate(), migrate()]);
    expect(outcomes.map(({ error }) => error)).toEqual([undefined, undefined]);
    expect(outcomes.flatMap(({ results }) => results)).toHaveLength(2);
    await migratorOf(kyselyOn(db), all).migrateDown();
    expect(await tablesOf(kyselyOn(db))).toEqual(['a']);
  });

  test('a Migrator that fails leaves nothing of its run', async () => {
    const kysely = kyselyOn(await openMemory());
    const migrator = migratorOf(kysely, { 1: createTable('a'), 2: createTable('a') });
    expect((await migrator.migrateToLatest()).error).toMatchObject({ code: 'SQLITE_ERROR' });
    expect(await tablesOf(kysely)).toEqual([]);
  });

  test("in one of the database's own, a table is rebuilt without cascading", async () => {
    const create = `CREATE TABLE a (id INTEGER PRIMARY KEY); INSERT INTO a VALUES (1);
      CREATE TABLE b (a REFERENCES a ON DELETE CASCADE); INSERT INTO b VALUES (1)`;
    async function rebuild(tx: Transaction) {
      const { schema } = kyselyOn(tx);
      await schema
        .createTable('next')
        .addColumn('id', 'integer', (id) => id.primaryKey())
        .execute();
      await tx.execute('INSERT INTO next SELECT id FROM a');
      await schema.dropTable('a').execute();
      await schema.alterTable('next').renameTo('a').execute();
    }
    const db = await openMemory({ migrations: [create, rebuild] });
    expect(await column(db, 'SELECT a FROM b')).toEqual([1]);
  });
});
