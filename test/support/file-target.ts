import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { openDatabaseFile, type DatabaseFileOptions } from 'react-live-sqlite/node';
import { onTestFinished } from 'vitest';
import { createTempFolder } from '../package/support/temp-folder.js';

/** The path of a file that does not exist yet, alone in a folder that goes when the test ends. */
export function newPath() {
  const folder = createTempFolder();
  onTestFinished(folder.remove);
  return join(folder.path, 'test.db');
}

/** Opens a file that is closed when the test ends, without waiting for it. */
export function openFileForTest(path: string | URL, options?: DatabaseFileOptions) {
  const db = openDatabaseFile(path, options);
  onTestFinished(() => db.close());
  return db;
}

export async function openFile(path: string | URL, options?: DatabaseFileOptions) {
  const db = openFileForTest(path, options);
  await db.ready;
  return db;
}

export const namesBeside = (path: string) => readdirSync(dirname(path)).sort();

/** Every file of the folder, with its bytes. */
export const filesBeside = (path: string) =>
  namesBeside(path).map((name) => [name, readFileSync(join(dirname(path), name), 'base64')]);
