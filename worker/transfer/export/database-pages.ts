import { DatabaseError } from '../../../src/contract/errors.js';
import type { Connection } from '../../sqlite/connection.js';
import type { TransactionStack } from '../../statements/transaction-stack.js';
import { isDamage } from '../../storage/damage.js';
import { LOCAL_HISTORY, OWN_TABLES } from '../../tracking/reserved-names.js';
import { CHUNK_BYTES } from '../chunks.js';
import { leaveWalMode } from '../file-header.js';
import type { Task } from '../task.js';

export interface PageSource {
  connection: Connection;
  stack: TransactionStack;
}

/**
 * The database as a file of its own. SQLite reads the pages, so those in the WAL are among them, and
 * so are the changes of the open transaction, which the caller must roll back.
 */
export async function* databasePages(parts: PageSource, task: Task): AsyncGenerator<Uint8Array> {
  removeOwnTables(parts);
  yield* pagesAsTheyAre(parts.connection, task);
}

/** With the library's own tables, and whatever its free pages hold. */
export async function* pagesAsTheyAre(
  connection: Connection,
  task: Task,
): AsyncGenerator<Uint8Array> {
  const pageSize = connection.pragma('page_size');
  const total = connection.pragma('page_count') * pageSize;
  const pages = connection.prepare('SELECT data FROM sqlite_dbpage');
  try {
    for (let loaded = 0; loaded < total;) {
      await task.report({ phase: 'write', loaded, total });
      const chunk = new Uint8Array(Math.min(CHUNK_BYTES, total - loaded));
      for (let at = 0; at < chunk.length && pages.step(); at += pageSize) {
        chunk.set(pages.bytesAt(0), at);
      }
      if (loaded === 0) leaveWalMode(chunk);
      loaded += chunk.length;
      yield chunk;
    }
    await task.report({ phase: 'write', loaded: total, total });
  } finally {
    pages.finalize();
  }
}

function removeOwnTables({ connection, stack }: PageSource): void {
  const secureDelete = connection.pragma('secure_delete');
  try {
    connection.runOnce('PRAGMA secure_delete = ON');
    for (const table of OWN_TABLES) {
      stack.changeSchema(() => connection.runOnce(`DROP TABLE IF EXISTS main.${table}`));
    }
    for (const table of LOCAL_HISTORY) stack.changeSchema(() => makeAnew(connection, table));
    // A database has no page at all until something is written.
    if (connection.pragma('page_count') === 0) connection.runOnce('PRAGMA user_version = 0');
  } catch (error) {
    // The bytes of a damaged or deleted file are all the more worth having.
    const isMoved = error instanceof DatabaseError && error.code === 'SQLITE_READONLY_DBMOVED';
    if (!isDamage(error) && !isMoved) throw error;
  } finally {
    connection.runOnce(`PRAGMA secure_delete = ${['OFF', 'ON', 'FAST'][secureDelete]}`);
  }
}

/** A DELETE would leave traces of earlier rows in its first page. */
function makeAnew(connection: Connection, table: string): void {
  const [found] = connection.run<[string]>('SELECT sql FROM main.sqlite_schema WHERE name = ?', [
    table,
  ]);
  if (!found) return;
  connection.runOnce(`DROP TABLE main.${table}`);
  connection.runOnce(found[0]);
}
