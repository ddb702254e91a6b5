// The format is at https://sqlite.org/fileformat.html#the_write_ahead_log.

import { DatabaseError } from '../../src/contract/errors.js';
import { SQLITE_OK, type Pointer } from './c-api.js';
import type { Connection } from './connection.js';
import { NativeFile } from './native-file.js';

export const [WAL_HEADER, FRAME_HEADER] = [32, 24];
const FCNTL_JOURNAL_POINTER = 28;

/** The open WAL of a connection that is in WAL mode. */
export function walHandleOf({ wasm, db }: Connection): Pointer | undefined {
  const main = wasm.constant('main');
  if (wasm.c.sqlite3_file_control(db, main, FCNTL_JOURNAL_POINTER, wasm.out) !== SQLITE_OK) return;
  const handle = wasm.readWord(wasm.out);
  // A file that is closed has no methods.
  return handle && wasm.readWord(handle) ? handle : undefined;
}

/**
 * Ends the WAL after its last commit that succeeded. A commit is whole in there before SQLite pads
 * and flushes it. If either fails, it is rolled back, and yet the next open would take it as made.
 * No transaction may be open.
 */
export function voidWalTail(connection: Connection): void {
  try {
    zeroNextFrame(connection);
  } catch (error) {
    // The commit's own error is the one to tell.
    if (!(error instanceof DatabaseError)) throw error;
  }
}

function zeroNextFrame(connection: Connection): void {
  const { wasm } = connection;
  const [, frames] = connection.runOnce<[number, number]>('PRAGMA main.wal_checkpoint(NOOP)')[0]!;
  if (frames < 0) return; // It has no WAL.
  const offset = WAL_HEADER + frames * (FRAME_HEADER + connection.pragma('page_size'));

  const handle = walHandleOf(connection);
  if (!handle) return;
  const wal = new NativeFile(wasm, handle);
  // In place, so it takes no room. SQLite reads no further than the first frame that is invalid.
  const zeros = wasm.borrow(FRAME_HEADER);
  wal.write(
    wasm
      .heap()
      .subarray(zeros, zeros + FRAME_HEADER)
      .fill(0),
    offset,
  );
  wasm.giveBack(zeros);
  wal.sync();
}
