import { existsSync } from 'node:fs';
import { DatabaseError } from '../../../src/contract/errors.js';
import { Connection } from '../../sqlite/connection.js';
import type { Wasm } from '../../sqlite/wasm.js';
import { explained, type FileSet } from '../file-set.js';
import { mountFiles } from '../mount-files.js';
import type { DiskFiles } from './disk-files.js';

/**
 * Has SQLite undo what a crash left half written. A journal holds bytes as they were stored, and
 * until they are back, not even the header tells whether the file is encrypted.
 */
export function playBackJournal(wasm: Wasm, disk: DiskFiles, stored: FileSet): void {
  if (!explained(() => stored.has('journal'))) return;
  disk.takeFailure(); // It may still hold the one that left this journal.
  const mounted = mountFiles(wasm, stored, existsSync);
  const connection = new Connection(wasm, ':memory:');
  try {
    connection.reopen(mounted.path, mounted.vfs);
    connection.keepWalOnClose();
    connection.pragma('schema_version');
  } catch (error) {
    // What SQLite then makes of the file does not matter here, but a disk that fails does.
    const failure = error instanceof DatabaseError ? disk.takeFailure() : error;
    if (failure) throw failure;
  } finally {
    connection.close();
    mounted.unmount();
  }
}
