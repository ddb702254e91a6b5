import type { Database, DatabaseError, Row, Statement } from 'react-live-sqlite/core';

/** Watches a statement, and keeps all that it is told. Resolves after the first result or error. */
export async function watching(db: Database, statement: Statement) {
  const results: Row[][] = [];
  const errors: DatabaseError[] = [];
  const live = { results, errors, now: undefined as Row[] | string | undefined, stop: () => {} };
  await new Promise<void>((resolve) => {
    live.stop = db.watch(
      statement,
      (rows) => (results.push((live.now = rows)), resolve()),
      (error) => (errors.push(error), (live.now = error.message), resolve()),
    );
  });
  return live;
}

/** A fresh read in the form of `watching().now`: the rows, or the error's message. */
export function freshRead(db: Database, statement: Statement) {
  return db.query(statement).catch((error: DatabaseError) => error.message);
}

/** Collects what `onChange` tells. */
export function changesOf(db: Database, tables: string[]) {
  const reports: string[][] = [];
  db.onChange(tables, ({ tables: changed }) => reports.push(changed));
  return reports;
}

/** How many live queries `work` made run. */
export async function runsDuring(db: Database, work: () => Promise<unknown>) {
  const before = await db.stats();
  await work();
  return (await db.stats()).liveQueryRuns - before.liveQueryRuns;
}
