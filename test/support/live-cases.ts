import type { Database } from 'react-live-sqlite/core';
import { expect } from 'vitest';
import { freshRead, watching } from './watching.js';

export interface LiveCase {
  name: string;
  setup: string[];
  query: string;
  /** A list among them is several statements in a row. */
  writes: (string | string[])[];
}

/** After each write the live result must equal a fresh read, and the last statement must change it. */
export async function checkLiveCase(db: Database, { setup, query, writes }: LiveCase) {
  for (const statement of setup) await db.execute(statement);
  const live = await watching(db, query);
  for (const write of writes) {
    const before = await freshRead(db, query);
    for (const statement of [write].flat()) {
      const running = db.execute(statement);
      await (/\bFAIL\b/.test(statement) ? expect(running).rejects.toThrow() : running);
      expect(live.now, statement).toEqual(await freshRead(db, query));
    }
    expect(live.now, `${write} proves nothing`).not.toEqual(before);
  }
}
