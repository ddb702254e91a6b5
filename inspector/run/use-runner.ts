import { useEffect, useRef, useState } from 'react';
import { useDatabase, type Database } from '../../hooks/index.js';
import type { Outcome } from './outcome.js';

export type Task = (db: Database, text: string, signal: AbortSignal) => Promise<Outcome>;

export type Run =
  | { state: 'idle' | 'running' | 'cancelled' }
  | { state: 'done'; outcome: Outcome; durationMs: number }
  | { state: 'failed'; error: Error & { code?: string } };

interface Runner {
  run: Run;
  /** Resolves with how it ended, or with undefined if it is not the run that is shown. */
  start(task: Task, text: string): Promise<Run | undefined>;
  cancel(): void;
  /** Forgets a run that has ended. */
  clear(): void;
}

/** One run at a time: a new one cancels the one before. */
export function useRunner(): Runner {
  const db = useDatabase();
  const [run, setRun] = useState<Run>({ state: 'idle' });
  const current = useRef<{ task: Task; text: string; control: AbortController }>(undefined);
  useEffect(() => () => current.current?.control.abort(), []);

  const cancel = (): void => current.current?.control.abort();

  async function start(task: Task, text: string): Promise<Run | undefined> {
    // An impatient second press must not write twice.
    if (current.current?.task === task && current.current.text === text) return undefined;
    cancel();
    const control = new AbortController();
    current.current = { task, text, control };
    setRun({ state: 'running' });
    const ended = await timed(() => task(db, text, control.signal));
    if (current.current?.control !== control) return undefined;
    current.current = undefined;
    setRun(ended);
    return ended;
  }

  function clear(): void {
    if (!current.current) setRun({ state: 'idle' });
  }

  return { run, start, cancel, clear };
}

async function timed(work: () => Promise<Outcome>): Promise<Run> {
  const startedAt = performance.now();
  try {
    const outcome = await work();
    return { state: 'done', outcome, durationMs: performance.now() - startedAt };
  } catch (thrown) {
    const error = thrown as Error & { code?: string };
    return error.code === 'ABORTED' ? { state: 'cancelled' } : { state: 'failed', error };
  }
}
