import {
  BTreeIndex,
  count,
  createCollection,
  createLiveQueryCollection,
  eq,
  like,
  localOnlyCollectionOptions,
  lte,
  sum,
  type Context,
  type InitialQueryBuilder,
  type QueryBuilder,
} from '@tanstack/db';
import type { IssueStoreModule, LiveScreen } from '../screens/issue-store.js';
import {
  BOARD_STATUS,
  LISTED_PROJECTS,
  PAGE_SIZE,
  PROJECTS,
  SEARCH_WORD,
  USERS,
} from '../screens/issues.js';

/** In memory alone, with an index on each column that a screen joins, filters or sorts by. */
function collectionOf<Row extends { id: number }>(rows: Row[], indexed: (keyof Row)[]) {
  const collection = createCollection(
    localOnlyCollectionOptions<Row, number>({ getKey: ({ id }) => id, initialData: rows }),
  );
  for (const column of indexed) {
    collection.createIndex((row) => Reflect.get(row, column), { indexType: BTreeIndex });
  }
  return collection;
}

export const open: IssueStoreModule['open'] = async (rows) => {
  const users = collectionOf(USERS, ['id']);
  const projects = collectionOf(PROJECTS, ['id']);
  const issues = collectionOf([...rows], ['id', 'status', 'modified', 'project']);

  const assigned = (q: InitialQueryBuilder) =>
    q.from({ i: issues }).innerJoin({ u: users }, ({ i, u }) => eq(i.assignee, u.id));
  const queries = {
    board: (q) =>
      assigned(q)
        .where(({ i }) => eq(i.status, BOARD_STATUS))
        .orderBy(({ i }) => i.modified, 'desc')
        .limit(PAGE_SIZE)
        .select(({ i, u }) => ({ id: i.id, title: i.title, name: u.name })),
    counts: (q) =>
      q
        .from({ i: issues })
        .groupBy(({ i }) => i.status)
        .select(({ i }) => ({ status: i.status, issues: count(i.id) }))
        .orderBy(({ $selected }) => $selected.status),
    totals: (q) =>
      q
        .from({ i: issues })
        .innerJoin({ p: projects }, ({ i, p }) => eq(i.project, p.id))
        .groupBy(({ p }) => [p.id, p.name])
        .select(({ i, p }) => ({
          id: p.id,
          name: p.name,
          issues: count(i.id),
          points: sum(i.points),
        }))
        .orderBy(({ $selected }) => $selected.id),
    matches: (q) =>
      q
        .from({ i: issues })
        .where(({ i }) => like(i.title, `%${SEARCH_WORD}%`))
        .orderBy(({ i }) => i.modified, 'desc')
        .limit(PAGE_SIZE)
        .select(({ i }) => ({ id: i.id, title: i.title })),
    list: (q) =>
      assigned(q)
        .where(({ i }) => lte(i.project, LISTED_PROJECTS))
        .orderBy(({ i }) => i.id)
        .select(({ i, u }) => ({ id: i.id, title: i.title, name: u.name })),
  } satisfies Record<LiveScreen, (q: InitialQueryBuilder) => unknown>;

  return {
    update: (id, change) =>
      issues.update(id, (draft) => void Object.assign(draft, change)).isPersisted.promise,
    watch(screen, onRows) {
      const query = queries[screen] as (q: InitialQueryBuilder) => QueryBuilder<Context>;
      const live = createLiveQueryCollection({ query });
      const subscribing = live.preload().then(() => {
        onRows(live.toArray);
        return live.subscribeChanges(() => onRows(live.toArray), { includeInitialState: false });
      });
      return async () => {
        (await subscribing).unsubscribe();
        await live.cleanup();
      };
    },
  };
};
