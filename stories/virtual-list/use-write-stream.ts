import { useEffect, useState, type RefObject } from 'react';
import { useDatabase } from 'react-live-sqlite';
import { SENSORS } from './schema.js';

export interface IdRange {
  first: number;
  last: number;
}

const UPDATE = `UPDATE sensors
  SET level = max(0, min(100, level + random() % 16)), updates = updates + 1
  WHERE id = ?`;
const WRITES_PER_TICK = 50;
const TICK_MS = 50;
const REPORT_MS = 500;

/** Streams single-row writes while it runs, and counts those that were committed. */
export function useWriteStream(inViewRef: RefObject<IdRange>) {
  const db = useDatabase();
  const [isRunning, setRunning] = useState(false);
  const [counts, setCounts] = useState({ total: 0, perSecond: 0 });
  const [error, setError] = useState<Error | null>(null);

  useEffect(() => {
    if (!isRunning) return;
    let isStopped = false;

    async function stream() {
      while (!isStopped) {
        const start = performance.now();
        let writes = 0;
        while (!isStopped && performance.now() - start < REPORT_MS) {
          const ids = drawIds(inViewRef.current);
          // Waiting for the writes too means that a slow device gets fewer, not a backlog.
          await Promise.all([sleep(TICK_MS), ...ids.map((id) => db.execute(UPDATE, [id]))]);
          writes += ids.length;
        }
        const perSecond = isStopped ? 0 : Math.round((writes * 1000) / (performance.now() - start));
        setCounts(({ total }) => ({ total: total + writes, perSecond }));
      }
    }

    stream().catch((cause: Error) => {
      setError(cause);
      setRunning(false);
    });
    return () => void (isStopped = true);
  }, [db, isRunning, inViewRef]);

  function toggle() {
    setError(null);
    setRunning(!isRunning);
  }

  return {
    isRunning,
    toggle,
    error,
    total: counts.total,
    perSecond: isRunning ? counts.perSecond : 0,
  };
}

/** Among so many rows, chance alone would seldom hit one that can be seen, so one is aimed. */
function drawIds(inView: IdRange): number[] {
  const anywhere = () => randomId({ first: 1, last: SENSORS });
  return [randomId(inView), ...Array.from({ length: WRITES_PER_TICK - 1 }, anywhere)];
}

function randomId({ first, last }: IdRange): number {
  return first + Math.floor(Math.random() * (last - first + 1));
}

function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
