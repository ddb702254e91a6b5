import { useEffect, useRef, useState } from 'react';
import { useDatabase } from '../../hooks/index.js';
import { ask, type Generate } from '../../src/addons/ask/index.js';

export type Asking =
  | { state: 'idle' | 'waiting' }
  | { state: 'answered'; explanation: string }
  | { state: 'failed'; error: Error };

interface Asker {
  asking: Asking;
  start(question: string): Promise<void>;
  /** Drops the question that is waiting, or else what came of the last. */
  clear(): void;
}

/** One question at a time: a new one cancels the one before. */
export function useAsk(generate: Generate, onSql: (sql: string) => void): Asker {
  const db = useDatabase();
  const [asking, setAsking] = useState<Asking>({ state: 'idle' });
  const current = useRef<{ question: string; control: AbortController }>(undefined);
  // An answer is for one database's schema.
  useEffect(() => () => current.current?.control.abort(), [db]);

  async function start(question: string): Promise<void> {
    // An impatient second press must not be paid for twice.
    if (current.current?.question === question) return;
    current.current?.control.abort();
    const control = new AbortController();
    current.current = { question, control };
    setAsking({ state: 'waiting' });
    let ended: Asking;
    try {
      const { sql, explanation } = await ask(db, question, { generate, signal: control.signal });
      onSql(sql);
      ended = { state: 'answered', explanation };
    } catch (error) {
      ended = control.signal.aborted
        ? { state: 'idle' }
        : { state: 'failed', error: error as Error };
    }
    if (current.current?.control !== control) return;
    current.current = undefined;
    setAsking(ended);
  }

  function clear(): void {
    current.current?.control.abort();
    current.current = undefined;
    setAsking({ state: 'idle' });
  }

  return { asking, start, clear };
}
