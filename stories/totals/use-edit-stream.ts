import { useEffect, useState } from 'react';
import { useDatabase } from 'react-live-sqlite';
import { randomEdit } from './schema.js';

export const EDITS_KEPT = 60;
const GAP_MS = 80;
const PAUSE_AFTER_MS = 5 * 60_000;

export interface TimedEdit {
  /** Counts from 1. */
  number: number;
  /** From the call until its promise resolved, by when the totals have it. */
  ms: number;
}

/** Makes one edit after another, until it is paused or has run for a while, and times each. */
export function useEditStream(sales: number) {
  const db = useDatabase();
  const [isRunning, setRunning] = useState(
    () => !matchMedia('(prefers-reduced-motion: reduce)').matches,
  );
  const [edits, setEdits] = useState<TimedEdit[]>([]);
  const [error, setError] = useState<Error | null>(null);

  useEffect(() => {
    if (!isRunning) return;
    // A page that is left open should not keep a laptop warm.
    const pauseAt = performance.now() + PAUSE_AFTER_MS;
    let isStopped = false;
    async function stream() {
      // The first edit would otherwise be timed with the queries that are still starting.
      await db.query('SELECT 1');
      setError(null);
      while (!isStopped && performance.now() < pauseAt) {
        const start = performance.now();
        await db.execute(randomEdit(sales));
        const ms = performance.now() - start;
        setEdits((last) => [
          ...last.slice(1 - EDITS_KEPT),
          { number: (last.at(-1)?.number ?? 0) + 1, ms },
        ]);
        await new Promise((resolve) => setTimeout(resolve, GAP_MS));
      }
    }
    void stream()
      .catch(setError)
      .finally(() => isStopped || setRunning(false));
    return () => void (isStopped = true);
  }, [db, sales, isRunning]);

  return { edits, isRunning, error, toggle: () => setRunning(!isRunning) };
}
