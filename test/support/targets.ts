import { openDatabase } from 'react-live-sqlite/core';
import type { Database, DatabaseOptions } from 'react-live-sqlite/core';
import { describe, expect, onTestFinished } from 'vitest';

export type Open = (options?: DatabaseOptions) => Promise<Database>;

/** A name that no other test uses. The browser's profile is thrown away after the run. */
export function uniqueName() {
  return `test-${crypto.randomUUID()}`;
}

/** Opens a database that is closed when the test ends, without waiting for it. */
export function openForTest(options: DatabaseOptions) {
  const db = openDatabase(options);
  onTestFinished(() => db.close());
  return db;
}

export async function openReady(options: DatabaseOptions) {
  const db = openForTest(options);
  await db.ready;
  return db;
}

export const openMemory: Open = (options) => openReady({ storage: 'memory', ...options });

const targets: Record<string, Open> = { memory: openMemory };

if (typeof Worker !== 'undefined') {
  targets.opfs = (options) => openReady({ name: uniqueName(), storage: 'opfs', ...options });
  targets.indexeddb = (options) =>
    openReady({ name: uniqueName(), storage: 'indexeddb', ...options });
  targets.follower = async (options) => {
    const name = uniqueName();
    await openReady({ name, statementCacheSize: options?.statementCacheSize });
    const db = await openReady({ name, ...options });
    expect(db.getStatus().role).toBe('follower');
    return db;
  };
}

/** Runs a suite over every kind of database that this environment has. */
export function describeEachTarget(title: string, suite: (open: Open) => void) {
  for (const [target, open] of Object.entries(targets)) {
    describe(`${title} (${target})`, () => suite(open));
  }
}
