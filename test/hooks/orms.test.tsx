import { QueryClient } from '@tanstack/react-query';
import { act, screen } from '@testing-library/react';
import { eq, sql } from 'drizzle-orm';
import { alias } from 'drizzle-orm/sqlite-core';
import { CamelCasePlugin, ParseJSONResultsPlugin } from 'kysely';
import { queryOptions, useDatabase, useMutation, useQuery, useQueryOne } from 'react-live-sqlite';
import { drizzle } from 'react-live-sqlite/drizzle';
import { expect, test } from 'vitest';
import { authors, books, kyselyOn, migrations, schema } from '../support/library.js';
import { openMemory } from '../support/targets.js';
import { renderWith } from './rendering.js';

test('a Drizzle query that is made anew in each render is one live query', async () => {
  const db = await openMemory({ migrations });
  const firstRows = new Set<object>();
  function Books() {
    const orm = drizzle(useDatabase());
    const b = alias(books, 'b');
    const loud = sql`${b.name}`.mapWith((name: string) => name.toUpperCase());
    const { data } = useQuery(orm.select({ loud, added: b.added }).from(b).orderBy(b.id));
    const add = useMutation((name: string) =>
      orm.insert(books).values({ authorId: 2, name, added: new Date(0) }),
    );
    if (data) firstRows.add(data[0]!);
    return (
      <button onClick={() => add.mutate('Ficciones')}>
        {data?.map((book) => `${book.loud} ${book.added?.getTime()}`).join()}
      </button>
    );
  }
  renderWith(db, <Books />);
  const button = await screen.findByText('EMMA 60000,SANDITON 120000');
  act(() => button.click());
  await screen.findByText('EMMA 60000,SANDITON 120000,FICCIONES 0');
  expect(firstRows.size).toBe(1);
  expect((await db.stats()).liveQueries).toBe(1);
});

test('useQueryOne follows findFirst, and one SQL text is read in two ways', async () => {
  const db = await openMemory({ migrations });
  const orm = drizzle(db, { schema });
  function Summary() {
    const found = orm.query.books.findFirst({ where: eq(books.id, 10), with: { author: true } });
    const book = useQueryOne(found).data;
    const a = useQueryOne(orm.select({ a: authors.name }).from(authors)).data;
    const b = useQueryOne(orm.select({ b: authors.name }).from(authors)).data;
    return <p>{`${book === null ? 'none' : book?.author.name} ${a?.a} ${b?.b}`}</p>;
  }
  renderWith(db, <Summary />);
  const summary = await screen.findByText('Austen Austen Austen');
  await act(async () => void (await orm.delete(books)));
  expect(await screen.findByText('none Austen Austen')).toBe(summary);
});

test('a Kysely query with plugins that are made in each render is one live query', async () => {
  const db = await openMemory({ migrations });
  const firstRows = new Set<object>();
  function Books() {
    const kysely = kyselyOn(useDatabase(), new CamelCasePlugin());
    const { data } = useQuery(
      kysely
        .selectFrom('books')
        .select(['authorId', 'tags'])
        .orderBy('id')
        .withPlugin(new ParseJSONResultsPlugin()),
    );
    const move = useMutation((id: number) =>
      kysely.updateTable('books').set({ authorId: 2 }).where('id', '=', id),
    );
    if (data) firstRows.add(data[0]!);
    return (
      <button onClick={() => move.mutate(11)}>
        {data?.map((book) => `${book.authorId} has ${book.tags?.length}`).join()}
      </button>
    );
  }
  renderWith(db, <Books />);
  const button = await screen.findByText('1 has 1,1 has 0');
  act(() => button.click());
  await screen.findByText('1 has 1,2 has 0');
  expect(firstRows.size).toBe(1);
  expect((await db.stats()).liveQueries).toBe(1);
});

test('a query with a slow Kysely plugin has no data until the plugin is done', async () => {
  const db = await openMemory({ migrations });
  const kysely = kyselyOn(db, {
    transformQuery: ({ node }) => node,
    transformResult: ({ result }) => new Promise((resolve) => setTimeout(resolve, 20, result)),
  });
  const query = kysely.selectFrom('books').select('id').orderBy('id').limit(1);
  expect(await new QueryClient().ensureQueryData(queryOptions(db, query))).toEqual([{ id: 10 }]);
  const seen = new Set<unknown>();
  function First() {
    const { data } = useQuery(query);
    seen.add(data);
    return data?.[0]?.id;
  }
  renderWith(db, <First />);
  await screen.findByText('10');
  expect([...seen]).toEqual([undefined, [{ id: 10 }]]);
});
