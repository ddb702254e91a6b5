import { CamelCasePlugin, DefaultQueryExecutor, ParseJSONResultsPlugin, sql } from 'kysely';
import type { KyselyPlugin, PluginTransformQueryArgs, PluginTransformResultArgs } from 'kysely';
import { expect, test } from 'vitest';
import { toPlainStatement } from '../../src/statement/statement.js';
import { kyselyOn, migrations } from '../support/library.js';
import { expectOwnKeys } from '../support/mapping-key.js';
import { expectCode } from '../support/results.js';
import { openMemory } from '../support/targets.js';
import { watching } from '../support/watching.js';

async function open() {
  const db = await openMemory({ migrations });
  const kysely = kyselyOn(db, new ParseJSONResultsPlugin(), new CamelCasePlugin());
  const books = kysely.selectFrom('books').select(['id', 'authorId', 'tags']).orderBy('id');
  return { db, kysely, books };
}

/** Works across rows and in place, and knows its own queries by their id, as Kysely advises. */
class Numbering implements KyselyPlugin {
  readonly #queries = new WeakSet<object>();
  calls = 0;

  constructor(readonly from: number) {}

  transformQuery({ node, queryId }: PluginTransformQueryArgs) {
    this.calls++;
    this.#queries.add(queryId);
    return node;
  }

  async transformResult({ result, queryId }: PluginTransformResultArgs) {
    if (!this.#queries.has(queryId)) return result;
    result.rows.forEach((row, index) => (row.id = `${this.from + index}: ${row.id}`));
    return result;
  }
}

test("every method applies Kysely's plugins", async () => {
  const { db, kysely, books } = await open();
  const expected = [
    { id: 10, authorId: 1, tags: ['novel'] },
    { id: 11, authorId: 1, tags: [] },
  ];
  const iterated = [];
  for await (const row of db.iterate(books)) iterated.push(row);
  expect(iterated).toEqual(expected);
  expect(await books.execute()).toEqual(expected);
  expect(await db.query(books)).toEqual(expected);
  expect(await db.transaction((tx) => tx.query(books))).toEqual(expected);
  expect((await watching(db, books)).now).toEqual(expected);
  const removal = kysely.deleteFrom('books').returning(['id', 'authorId', 'tags']);
  expect((await db.batch([removal]))[0]!.rows).toEqual(expected);
});

test('an unchanged row keeps its identity, and the result is in when the write resolves', async () => {
  const { db, kysely, books } = await open();
  const live = await watching(db, books);
  await kysely.insertInto('books').values({ id: 1, authorId: 2, name: 'Ficciones' }).execute();
  const [before, after] = live.results;
  expect(after).toHaveLength(3);
  expect(after![1]).toBe(before![0]);
  expect(after![2]).toBe(before![1]);
});

test('a plugin gets each result whole, and cannot spoil the next', async () => {
  const { db, books } = await open();
  const live = await watching(db, books.withPlugin(new Numbering(1)));
  await db.execute('DELETE FROM books WHERE id = 10');
  expect(live.results.map((rows) => rows.map(({ id }) => id))).toEqual([
    ['1: 10', '2: 11'],
    ['1: 11'],
  ]);
});

test('one SQL text has a cache key for each list of plugins and their options', async () => {
  const { db } = await open();
  const select = (plugins: () => KyselyPlugin[]) => () =>
    kyselyOn(db, ...plugins())
      .selectFrom('books')
      .selectAll();
  const counting = new Numbering(3);
  expectOwnKeys(
    select(() => []),
    select(() => [new CamelCasePlugin()]),
    select(() => [new CamelCasePlugin({ maintainNestedObjectKeys: true })]),
    select(() => [new ParseJSONResultsPlugin()]),
    select(() => [new ParseJSONResultsPlugin(), new CamelCasePlugin()]),
    select(() => [new CamelCasePlugin(), new ParseJSONResultsPlugin()]),
    select(() => [new Numbering(1)]),
    select(() => [new Numbering(2)]),
    select(() => [counting]),
    select(() => [{ transformQuery: ({ node }) => node, transformResult: async (a) => a.result }]),
    select(() => [
      { transformQuery: ({ node }) => node, transformResult: async () => ({ rows: [] }) },
    ]),
  );
});

test('without plugins there is no mapping, and a compiled query has none', async () => {
  const { db, kysely } = await open();
  const plain = kysely.withoutPlugins().selectFrom('books').selectAll();
  expect(toPlainStatement(plain).mapping).toBeUndefined();
  const compiled = sql`SELECT author_id FROM books WHERE id = ${10}`.compile(kysely);
  expect(await db.query(compiled)).toEqual([{ author_id: 1 }]);
  await expectCode(db.query(sql`SELECT 1` as never), 'INVALID_ARGUMENT', /whole query/);
});

test("Kysely's executor is left as it was, even when a plugin throws", async () => {
  const { db, books } = await open();
  const { compileQuery } = DefaultQueryExecutor.prototype;
  const failing = new Numbering(1);
  failing.transformQuery = ({ node }) => {
    if (++failing.calls > 1) throw new Error('second call');
    return node;
  };
  await expect(db.query(books.withPlugin(failing))).rejects.toThrow('second call');
  expect(DefaultQueryExecutor.prototype.compileQuery).toBe(compileQuery);
});
