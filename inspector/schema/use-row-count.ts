import { useEffect, useState } from 'react';
import { useDatabase, type Database, type TableSchema } from '../../hooks/index.js';
import { quoted, tagged } from '../sql/own-sql.js';
import { useWatch } from '../watching/use-watch.js';

/** A view that takes longer would hold up the application's calls, and it may never end. */
const MAX_VIEW_COUNT_MS = 1000;

/** A table's count is kept up. A view's is rerun, and the application's writes should not wait for that. */
const VIEW_THROTTLE_MS = 250;

/** Live. Undefined until it is known, and for a view that is broken or slow. */
export function useRowCount({ name, type }: TableSchema): number | undefined {
  const db = useDatabase();
  const sql = tagged(`SELECT count(*) AS count FROM main.${quoted(name)}`);
  const [isQuick, setQuick] = useState(type !== 'view');
  useEffect(() => {
    if (!isQuick) void endsQuickly(db, sql).then(setQuick);
  }, [db, sql, isQuick]);
  const throttleMs = type === 'view' ? VIEW_THROTTLE_MS : 0;
  return useWatch<{ count: number }>(isQuick ? sql : undefined, throttleMs)?.rows?.[0]?.count;
}

const lastTrials = new WeakMap<Database, Promise<boolean>>();

/** Trials take turns, so that one view's time does not run out while it waits behind another. */
function endsQuickly(db: Database, sql: string): Promise<boolean> {
  const trial = Promise.resolve(lastTrials.get(db))
    .then(() => db.prepare(sql))
    .then(({ query }) => query([], { signal: AbortSignal.timeout(MAX_VIEW_COUNT_MS) }))
    .then(
      () => true,
      () => false,
    );
  lastTrials.set(db, trial);
  return trial;
}
