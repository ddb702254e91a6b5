import { useEffect, useState } from 'react';
import { useDatabase, type Database } from '../../hooks/index.js';

const POLL_MS = 500;

/** For what no event tells of. It is undefined at first, and while `read` fails. */
export function usePolled<T>(read: (db: Database) => Promise<T>): T | undefined {
  const db = useDatabase();
  const [value, setValue] = useState<T>();
  useEffect(() => {
    let isStopped = false;
    let timer: ReturnType<typeof setTimeout>;
    const poll = async (): Promise<void> => {
      const next = await read(db).catch(() => undefined);
      if (isStopped) return;
      setValue(next);
      timer = setTimeout(poll, POLL_MS);
    };
    void poll();
    return () => {
      isStopped = true;
      clearTimeout(timer);
    };
  }, [db, read]);
  return value;
}
