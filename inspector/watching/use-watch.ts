import { useEffect, useState } from 'react';
import { useDatabase, type DatabaseError, type Row, type Statement } from '../../hooks/index.js';
import { throttle } from './throttle.js';

const RENDER_INTERVAL_MS = 100;

export interface Watched<S, R> {
  /** The one that this answers. After a change of statement, it is the old one for a while. */
  statement: S;
  rows?: R[];
  error?: DatabaseError;
}

/**
 * A live query, compared by identity, or none. Unlike `useQuery`, it stays out of the application's
 * query cache and its defaults, and renders only now and then under a burst of writes.
 */
export function useWatch<R = Row, S extends Statement = string>(
  statement: S | undefined,
  throttleMs?: number,
): Watched<S, R> | undefined {
  const db = useDatabase();
  const [watched, setWatched] = useState<Watched<S, R>>();
  useEffect(() => {
    if (statement === undefined) return;
    const renders = throttle(setWatched, RENDER_INTERVAL_MS);
    const stopWatching = db.watch<R>(
      statement,
      (rows) => renders.push({ statement, rows }),
      (error) => renders.push({ statement, error }),
      { throttleMs },
    );
    return () => {
      stopWatching();
      renders.stop();
    };
  }, [db, statement, throttleMs]);
  return watched;
}
