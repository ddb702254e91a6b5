import { useEffect, useInsertionEffect, useRef } from 'react';
import type { TableChanges } from '../src/client/database.js';
import { useDatabase } from './use-database.js';

/** Calls `listener` after each commit that changes one of `tables`. Neither needs memoising. */
export function useTableChanges(
  tables: readonly string[],
  listener: (changes: TableChanges) => void,
): void {
  const db = useDatabase();
  const latest = useRef(listener);
  useInsertionEffect(() => {
    latest.current = listener;
  });
  const key = JSON.stringify(tables);
  useEffect(
    () => db.onChange(JSON.parse(key) as string[], (changes) => latest.current(changes)),
    [db, key],
  );
}
