import { openDatabase } from 'react-live-sqlite/core';
import type { Database, DatabaseOptions } from 'react-live-sqlite/core';
import { describe, expect, onTestFinished } from 'vitest';
import { isThorough } from './effort.js';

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

const openLeader =
  (storage: 'opfs' | 'indexeddb'): Open =>
  (options) =>
    openReady({ name: uniqueName(), storage, ...options });

const openFollower =
  (storage: 'opfs' | 'indexeddb'): Open =>
  async (options) => {
    const name = uniqueName();
    await openReady({ name, storage, statementCacheSize: options?.statementCacheSize });
    const db = await openReady({ name, storage, ...options });
    expect(db.getStatus().role).toBe('follower');
    return db;
  };

function targetsHere(): Record<string, Open> {
  if (typeof Worker === 'undefined') return { memory: openMemory };
  // Each test starts a worker. These two have both storages and both roles between them.
  const usual = { opfs: openLeader('opfs'), 'indexeddb follower': openFollower('indexeddb') };
  if (!isThorough) return usual;
  return {
    ...usual,
    memory: openMemory,
    indexeddb: openLeader('indexeddb'),
    'opfs follower': openFollower('opfs'),
  };
}

/** Runs a suite over every kind of database that this environment has. */
export function describeEachTarget(title: string, suite: (open: Open) => void) {
  for (const [target, open] of Object.entries(targetsHere())) {
    describe(`${title} (${target})`, () => suite(open));
  }
}
