import { eq, sql } from 'drizzle-orm';
import { sql as kyselySql } from 'kysely';
import { useMutation, useQuery, useQueryOne } from 'react-live-sqlite';
import type { Database, ExecuteResult, Row, Statement } from 'react-live-sqlite';
import { drizzle, type LiveSqliteDatabase } from 'react-live-sqlite/drizzle';
import { expectTypeOf, test } from 'vitest';
import { authors, books, kyselyOn, schema } from '../support/library.js';

declare const db: Database;
declare const statement: Statement;

type Author = { id: number; name: string };
type Book = typeof books.$inferSelect;

const orm = drizzle(db, { schema });
const kysely = kyselyOn(db);

test("Drizzle's rows are inferred", () => {
  expectTypeOf(orm).toEqualTypeOf<LiveSqliteDatabase<typeof schema>>();
  const all = orm.select().from(books).where(eq(books.lent, true));
  expectTypeOf(db.query(all)).resolves.toEqualTypeOf<Book[]>();
  expectTypeOf(db.iterate(all)).toEqualTypeOf<AsyncGenerator<Book, void, undefined>>();
  db.watch(all, (rows) => expectTypeOf(rows).toEqualTypeOf<Book[]>());
  expectTypeOf(useQuery(all).data).toEqualTypeOf<Book[] | undefined>();
  expectTypeOf(useQueryOne(all).data).toEqualTypeOf<Book | null | undefined>();
  const counted = useQuery(all, { select: (rows) => rows.filter((book) => book.lent).length });
  expectTypeOf(counted.data).toEqualTypeOf<number | undefined>();

  const joined = orm.select().from(authors).leftJoin(books, eq(books.authorId, authors.id));
  expectTypeOf(db.query(joined)).resolves.toEqualTypeOf<
    { authors: Author; books: Book | null }[]
  >();
  expectTypeOf(useQuery(orm.all<Author>(sql``)).data).toEqualTypeOf<Author[] | undefined>();
});

test("the rows of Drizzle's relational queries are inferred", () => {
  const many = useQuery(orm.query.authors.findMany({ with: { books: true } }));
  expectTypeOf(many.data![0]!.books).toEqualTypeOf<Book[]>();
  const first = orm.query.authors.findFirst();
  expectTypeOf(useQueryOne(first).data).toEqualTypeOf<Author | null | undefined>();
  expectTypeOf(db.query(first)).resolves.toEqualTypeOf<Author[]>();
});

test("Drizzle's batch is typed by position", () => {
  expectTypeOf(
    orm.batch([orm.delete(books), orm.select().from(authors), orm.query.authors.findFirst()]),
  ).resolves.toEqualTypeOf<readonly [ExecuteResult, Author[], Author | undefined]>();
});

test("Kysely's rows are inferred", () => {
  const all = kysely.selectFrom('authors').selectAll();
  expectTypeOf(db.query(all)).resolves.toEqualTypeOf<Author[]>();
  expectTypeOf(useQuery(all).data).toEqualTypeOf<Author[] | undefined>();
  expectTypeOf(useQueryOne(all).data).toEqualTypeOf<Author | null | undefined>();
});

test('a mutation infers its variables and its returned rows', () => {
  const add = useMutation((name: string) => orm.insert(authors).values({ name }).returning());
  expectTypeOf(add.variables).toEqualTypeOf<string | undefined>();
  expectTypeOf(add.data?.rows).toEqualTypeOf<Author[] | undefined>();
  const remove = useMutation(() => kysely.deleteFrom('authors').returningAll());
  expectTypeOf(remove.data?.rows).toEqualTypeOf<Author[] | undefined>();
});

test('other statements keep plain rows, and parts of a query are refused', () => {
  expectTypeOf(db.query(statement)).resolves.toEqualTypeOf<Row[]>();
  // @ts-expect-error It is a fragment.
  void db.query(sql`SELECT 1`);
  // @ts-expect-error It gives a number, not rows.
  void db.query(orm.$count(books));
  // @ts-expect-error It needs a Kysely to compile.
  void db.query(kyselySql`SELECT 1`);
});
