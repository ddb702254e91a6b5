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

/** For the tests that do not care which. A key, unlike a passphrase, takes no time to stretch. */
export const ENCRYPTED = { encryption: { key: new Uint8Array(32).fill(7) } };

const openLeader =
  (storage: 'opfs' | 'indexeddb', always?: DatabaseOptions): Open =>
  (options) =>
    openReady({ name: uniqueName(), storage, ...always, ...options });

const openFollower =
  (storage: 'opfs' | 'indexeddb', always?: DatabaseOptions): Open =>
  async (options) => {
    const shared = { name: uniqueName(), storage, ...always };
    await openReady({ ...shared, statementCacheSize: options?.statementCacheSize });
    const db = await openReady({ ...shared, ...options });
    expect(db.getStatus().role).toBe('follower');
    return db;
  };

/** A new file is in WAL mode. One that SQLite's shell has made has a rollback journal. */
const openOnFile =
  (journal: 'wal' | 'rollback', always?: DatabaseOptions): Open =>
  async (options) => {
    // Hidden from Vite, since a browser loads this file too.
    const load = <T>(path: string): Promise<T> => import(/* @vite-ignore */ path);
    const { newPath, openFile } = await load<typeof import('./file-target.js')>('./file-target.js');
    const { shell } = await load<typeof import('./sqlite-shell.js')>('./sqlite-shell.js');
    const path = newPath();
    if (journal === 'rollback') shell(path, 'PRAGMA user_version = 0');
    // A reader makes no file. This leaves an empty one.
    else if (options?.readOnly) shell(path, 'PRAGMA user_version');
    return openFile(path, { ...always, ...options });
  };

/** The suites that turn most on how a database is stored. */
const USUAL_ON_FILE = ['transactions', 'migrations', 'VACUUM in a migration', 'export and import'];
const USUAL_ON_OPFS = [...USUAL_ON_FILE, 'live queries', 'history'];

function targetsUnderNode(title: string): Record<string, Open> {
  const usual = {
    memory: openMemory,
    file: openOnFile('wal'),
    'encrypted file': openOnFile('wal', ENCRYPTED),
  };
  if (isThorough) return { ...usual, 'file with a journal': openOnFile('rollback') };
  return USUAL_ON_FILE.includes(title) ? usual : { memory: openMemory };
}

function targetsHere(title: string): Record<string, Open> {
  if (typeof Worker === 'undefined') return targetsUnderNode(title);
  // Each test starts a worker. A follower's calls take the longest way, so every suite has one.
  const follower = { 'indexeddb follower': openFollower('indexeddb') };
  // These two have both storages and both roles between them.
  const usual = { opfs: openLeader('opfs'), ...follower };
  if (!isThorough) return USUAL_ON_OPFS.includes(title) ? usual : follower;
  return {
    ...usual,
    memory: openMemory,
    indexeddb: openLeader('indexeddb'),
    'opfs follower': openFollower('opfs'),
    'encrypted opfs follower': openFollower('opfs', ENCRYPTED),
    'encrypted indexeddb': openLeader('indexeddb', ENCRYPTED),
  };
}

/** Runs a suite over every kind of database that this environment has. */
export function describeEachTarget(title: string, suite: (open: Open) => void) {
  for (const [target, open] of Object.entries(targetsHere(title))) {
    describe(`${title} (${target})`, () => suite(open));
  }
}
