// Checked by the compiler, and never run.

import {
  keepPreviousData,
  useQueries,
  useSuspenseQuery as useTanStackSuspenseQuery,
  type InfiniteData,
  type QueryClient,
} from '@tanstack/react-query';
import {
  infiniteQueryOptions,
  queryOneOptions,
  queryOptions,
  skipToken,
  sql,
  useInfiniteQuery,
  useLiveQuery,
  useMutation,
  useQuery,
  useQueryOne,
  useSuspenseQuery,
  useTransaction,
  type Database,
  type DatabaseError,
  type Row,
  type Statement,
} from 'react-live-sqlite';
import * as v from 'valibot';
import { expectTypeOf } from 'vitest';
import { z } from 'zod';

interface Todo {
  id: number;
  title: string;
}
declare const db: Database;
declare const queryClient: QueryClient;
declare const statement: Statement;
declare const todos: Todo[];

// Rows
expectTypeOf(useQuery('').data).toEqualTypeOf<Row[] | undefined>();
expectTypeOf(useQuery(statement).data).toEqualTypeOf<Row[] | undefined>();
expectTypeOf(useQuery<Todo>(sql``).data).toEqualTypeOf<Todo[] | undefined>();
expectTypeOf(useQuery('').error).toEqualTypeOf<DatabaseError | null>();
expectTypeOf(useQueryOne<Todo>('').data).toEqualTypeOf<Todo | null | undefined>();
expectTypeOf(useSuspenseQuery<Todo>('', [1]).data).toEqualTypeOf<Todo[]>();
// @ts-expect-error A query that suspends cannot be disabled.
useSuspenseQuery('', [], { enabled: false });

// select, initialData and placeholderData
expectTypeOf(useQuery('', [], { select: (rows) => rows.length }).data).toEqualTypeOf<
  number | undefined
>();
expectTypeOf(useQuery(sql``, { select: (rows: Todo[]) => rows[0] }).data).toEqualTypeOf<
  Todo | undefined
>();
expectTypeOf(useQuery('', [], { initialData: todos }).data).toEqualTypeOf<Todo[]>();
expectTypeOf(useQuery<Todo>(sql``, { initialData: () => [] }).data).toEqualTypeOf<Todo[]>();
expectTypeOf(
  useQuery(sql``, { initialData: todos, select: (rows) => rows.length }).data,
).toEqualTypeOf<number>();
expectTypeOf(useQuery(sql``, { initialData: todos as Todo[] | undefined }).data).toEqualTypeOf<
  Todo[] | undefined
>();
expectTypeOf(useQueryOne<Todo>(sql``, { initialData: null }).data).toEqualTypeOf<Todo | null>();
expectTypeOf(useQuery(sql``, { placeholderData: keepPreviousData }).data).toEqualTypeOf<
  Row[] | undefined
>();
// @ts-expect-error Initial data is of the row type.
useQuery<Todo>(sql``, { initialData: [{ id: 'a' }] });

// Schemas
const zodRow = z.object({ at: z.string().transform((text) => new Date(text)) });
const valibotRow = v.object({
  done: v.pipe(
    v.number(),
    v.transform((n) => n === 1),
  ),
});
expectTypeOf(useQuery('', [], { schema: zodRow }).data).toEqualTypeOf<{ at: Date }[] | undefined>();
expectTypeOf(useSuspenseQuery(sql``, { schema: valibotRow }).data).toEqualTypeOf<
  { done: boolean }[]
>();
expectTypeOf(useQueryOne(sql``, { schema: zodRow, select: (row) => row?.at }).data).toEqualTypeOf<
  Date | undefined
>();

// Callbacks and pages
expectTypeOf(useLiveQuery([1], (tx) => tx.query<Todo>('')).data).toEqualTypeOf<
  Todo[] | undefined
>();
expectTypeOf(
  useLiveQuery('', async () => todos[0], { initialData: null }).data,
).toEqualTypeOf<Todo | null>();
expectTypeOf(
  useLiveQuery('', async () => todos, { select: (all) => all.length }).data,
).toEqualTypeOf<number | undefined>();
// @ts-expect-error A live query cannot write.
useLiveQuery('', (tx) => tx.execute(''));
const pages = useInfiniteQuery({
  query: (after) => sql`${after}`,
  initialPageParam: '',
  getNextPageParam: (page: Todo[]) => page.at(-1)?.title,
});
expectTypeOf(pages.data).toEqualTypeOf<InfiniteData<Todo[], string> | undefined>();
expectTypeOf(pages).not.toHaveProperty('fetchPreviousPage');
const bothWays = useInfiniteQuery({
  query: (from) => sql`${from}`,
  initialPageParam: '',
  getNextPageParam: (page: Todo[]) => page.at(-1)?.title,
  getPreviousPageParam: (page) => page[0]?.title,
});
expectTypeOf(bothWays.data).toEqualTypeOf(pages.data);
expectTypeOf(bothWays.hasPreviousPage).toEqualTypeOf<boolean>();
// @ts-expect-error A list pages in at least one direction.
useInfiniteQuery({ query: () => '', initialPageParam: 0 });
if (pages.isSuccess) expectTypeOf(pages.data.pages).toEqualTypeOf<Todo[][]>();

// queryOptions
const options = queryOptions<Todo>(db, '');
expectTypeOf<ReturnType<typeof queryOptions<Todo>>>().toEqualTypeOf(options);
expectTypeOf(queryClient.getQueryData(options.queryKey)).toEqualTypeOf<Todo[] | undefined>();
expectTypeOf(queryClient.ensureQueryData(options)).resolves.toEqualTypeOf<Todo[]>();
expectTypeOf(useQueries({ queries: [options] })[0].data).toEqualTypeOf<Todo[] | undefined>();
expectTypeOf(useTanStackSuspenseQuery(options).data).toEqualTypeOf<Todo[]>();
expectTypeOf(queryOptions<Todo>(db, '', [1])).toEqualTypeOf(options);
expectTypeOf(queryOptions<Todo>(db, '', { id: 1 })).toEqualTypeOf(options);
expectTypeOf(queryOptions<Todo>(db, statement)).toEqualTypeOf(options);
// @ts-expect-error A template carries its own parameters.
queryOptions(db, sql``, [1]);

const one = queryOneOptions<Todo>(db, '', [1]);
expectTypeOf(queryClient.ensureQueryData(one)).resolves.toEqualTypeOf<Todo | null>();
const list = infiniteQueryOptions(db, {
  query: (before) => sql`${before}`,
  initialPageParam: 0,
  getPreviousPageParam: (page: Todo[]) => page[0]?.id,
});
type List = InfiniteData<Todo[], number>;
expectTypeOf(queryClient.ensureInfiniteQueryData(list)).resolves.toEqualTypeOf<List>();
void queryClient.prefetchInfiniteQuery({ ...list, pages: 2 });
void queryClient.prefetchQuery(list);
expectTypeOf(queryClient.ensureQueryData(list)).resolves.toEqualTypeOf<List>();
expectTypeOf(queryClient.getQueryData(list.queryKey)).toEqualTypeOf<List | undefined>();
expectTypeOf(useInfiniteQuery({ ...list, gcTime: 1 }).data).toEqualTypeOf<List | undefined>();

// skipToken
declare const skip: boolean;
expectTypeOf(useQuery<Todo>(skip ? skipToken : sql``).data).toEqualTypeOf<Todo[] | undefined>();
expectTypeOf(
  useQuery(skip ? skipToken : sql``, { select: (rows) => rows.length }).data,
).toEqualTypeOf<number | undefined>();
expectTypeOf(useQueryOne<Todo>(skip ? skipToken : '?', [1]).data).toEqualTypeOf<
  Todo | null | undefined
>();
expectTypeOf(useLiveQuery('', skip ? skipToken : async () => 1).data).toEqualTypeOf<
  number | undefined
>();
expectTypeOf(
  useInfiniteQuery({ ...list, query: skip ? skipToken : (n) => sql`${n}` }).data,
).toEqualTypeOf<List | undefined>();
useQueries({ queries: [queryOptions<Todo>(db, skip ? skipToken : sql``)] });
// @ts-expect-error A query that suspends cannot be skipped.
useSuspenseQuery(skip ? skipToken : sql``);

// Options in the place of parameters
// @ts-expect-error The statement has no such parameter.
useQuery('SELECT 1', { enabled: false });
// @ts-expect-error Nor has this one.
useQueryOne('SELECT :id', { id: 1, gcTime: 1 });
// @ts-expect-error A function is no parameter, whatever the statement.
useQuery<Todo>('SELECT 1', { placeholderData: keepPreviousData });
useQuery('SELECT :enabled', { enabled: false });
useQuery<Todo>('SELECT $enabled, :select', { enabled: false, select: 'a' });
useQuery(String(1), { enabled: false });
useQuery('SELECT :id, :title', todos[0]);
useQuery(`SELECT ${String(1)}` as const, { enabled: false });

// Mutations
const rename = useMutation((todo: Todo) => sql`${todo.title}`, {
  onMutate: (todo) => todo.id,
  onError: (_error, _todo, id) => expectTypeOf(id).toEqualTypeOf<number | undefined>(),
});
expectTypeOf(rename.mutate).parameter(0).toEqualTypeOf<Todo>();
// @ts-expect-error The variables are needed.
rename.mutate();
useMutation(() => sql``).mutate();
expectTypeOf(useMutation<[string]>('').variables).toEqualTypeOf<[string] | undefined>();
expectTypeOf(
  useTransaction(async (_tx, id: number) => `${id}`).mutateAsync(1),
).resolves.toEqualTypeOf<string>();
