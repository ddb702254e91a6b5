// Databases with history, as the devices of one user.

import type { Database, DatabaseOptions } from 'react-live-sqlite/core';
import { onTestFinished, vi } from 'vitest';
import { column } from './results.js';
import { openMemory } from './targets.js';

export const TABLES = `
  CREATE TABLE lists (id TEXT PRIMARY KEY NOT NULL, name TEXT UNIQUE);
  CREATE TABLE notes (
    id TEXT PRIMARY KEY NOT NULL,
    title TEXT,
    n INTEGER NOT NULL DEFAULT 0,
    list TEXT REFERENCES lists ON DELETE CASCADE
  );`;
export const NOTES = { migrations: [TABLES], history: ['lists', 'notes'] };

export const openDevice = (options?: DatabaseOptions) => openMemory({ ...NOTES, ...options });

export const twoDevices = (options?: DatabaseOptions) =>
  Promise.all([openDevice(options), openDevice(options)]);

/** Options for this schema alone. */
export const recording = (schema: string, ...history: string[]) => ({
  migrations: [schema],
  history,
});

export const addNote = (id: string, title = id, list?: string) =>
  `INSERT INTO notes (id, title, list) VALUES ('${id}', '${title}', ${list ? `'${list}'` : 'NULL'})`;

export const titles = (db: Database) => column(db, 'SELECT title FROM notes ORDER BY id');

export async function send(
  from: Database,
  to: Database,
  options?: Parameters<Database['history']['importDelta']>[1],
) {
  return to.history.importDelta(await from.history.exportDelta(), options);
}

/** Each gets the other's file, and both files were made before either arrived. */
export async function swap(a: Database, b: Database) {
  const [ofA, ofB] = [await a.history.exportDelta(), await b.history.exportDelta()];
  await a.history.importDelta(ofB);
  await b.history.importDelta(ofA);
}

/** Each conflict as `reason table key`. */
export async function listed(db: Database) {
  const conflicts = await db.history.conflicts();
  return conflicts.map(({ reason, table, key }) => `${reason} ${table} ${Object.values(key)}`);
}

/** Under Node: a clock that moves on whenever it is read, so that the later write has the later stamp. */
export function steadyClock(start = Date.UTC(2030, 0)) {
  const clock = { now: start };
  const spy = vi.spyOn(Date, 'now').mockImplementation(() => (clock.now += 10));
  onTestFinished(() => spy.mockRestore());
  return clock;
}
