import { DatabaseError, tooLargeError } from '../../../src/contract/errors.js';
import type { Request } from '../../../src/contract/protocol.js';
import type { Connection } from '../../sqlite/connection.js';
import type { Limits, Runner } from '../../statements/runner.js';
import { isDamage } from '../../storage/damage.js';
import type { MainStorage, Staged } from '../../storage/storage.js';
import { REQUEST_LOG } from '../../tracking/reserved-names.js';
import { isSqliteFile, readHeader } from '../file-header.js';
import type { Task } from '../task.js';
import { checkIntegrity } from './check-integrity.js';
import { checkSupported } from './check-supported.js';
import { textOf } from './dump-text.js';
import { readSource } from './read-source.js';
import { unreadableError, walLeftBehindError } from './refusals.js';
import { DumpRunner } from './run-dump.js';
import { pagesOf } from './sqlite-file.js';

/** Makes a whole, checked database of a file, beside the one in use. If it throws, none is left. */
export async function stageImport<T extends { runner: Runner }>(
  storage: MainStorage,
  request: Request<'import'>,
  limits: Limits,
  task: Task,
  equip: (connection: Connection) => T,
): Promise<[Staged, T]> {
  const maxBytes = Math.min(request.maxBytes ?? Infinity, storage.maxImportBytes);
  const [start, chunks] = await readSource(request.source, maxBytes, task);
  const wasInWalMode = readHeader(start)?.isInWalMode;
  const text = isSqliteFile(start) ? undefined : textOf(start, chunks, request.encoding);
  const staged = await storage.stage(text ? undefined : pagesOf(start, chunks, maxBytes));
  const { connection } = staged;
  try {
    const parts = equip(connection);
    // It counts for nothing until it is installed, which flushes it.
    connection.runOnce('PRAGMA synchronous = OFF');
    const isOnDisk = storage.kind === 'opfs' || storage.kind === 'file';
    connection.runOnce(`PRAGMA journal_mode = ${isOnDisk ? 'DELETE' : 'MEMORY'}`);
    if (text) {
      const dump = new DumpRunner(connection, parts.runner, limits);
      await withinLimit(connection, maxBytes, () => dump.run(text));
    } else if (wasInWalMode && connection.isNew) {
      throw walLeftBehindError();
    }
    await task.report({ phase: 'check', loaded: 0, total: undefined });
    // Another database's record of requests would answer for writes that it knows nothing of.
    connection.runOnce(`DROP TABLE IF EXISTS main.${REQUEST_LOG}`);
    if (!request.allowUnsupported) checkSupported(connection, storage.connection);
    checkIntegrity(connection);
    return [staged, parts];
  } catch (error) {
    staged.discard();
    if (!(error instanceof DatabaseError)) throw error;
    throw error.code.startsWith('SQLITE_ERROR') || isDamage(error)
      ? unreadableError(error.message)
      : error;
  }
}

/** A short dump can make a great deal of data. */
async function withinLimit(
  connection: Connection,
  maxBytes: number,
  fill: () => Promise<void>,
): Promise<void> {
  const before = connection.pragma('max_page_count');
  const pages = Math.ceil(maxBytes / connection.pragma('page_size'));
  for (const name of ['main', 'temp'])
    connection.runOnce(`PRAGMA ${name}.max_page_count = ${pages}`);
  try {
    await fill();
  } catch (error) {
    // A full disk has been given other words by now.
    const isOverLimit = (error as Error).message === 'database or disk is full';
    throw isOverLimit ? tooLargeError(maxBytes) : error;
  }
  connection.runOnce(`PRAGMA max_page_count = ${before}`);
}
