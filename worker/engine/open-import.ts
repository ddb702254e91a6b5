import { DatabaseError } from '../../src/contract/errors.js';
import type { Request } from '../../src/contract/protocol.js';
import { checkWritable } from '../statements/write-options.js';
import type { MainStorage, Staged } from '../storage/storage.js';
import { Report } from '../tracking/report.js';
import { stageImport } from '../transfer/import/stage-import.js';
import type { Task } from '../transfer/task.js';
import { publishCommit, publishStored } from './commit.js';
import { OpenTransaction } from './open-transaction.js';
import { createParts, type Parts } from './parts.js';
import type { Job } from './session.js';

/**
 * Stages a file, and opens a transaction on it, in which the client migrates and checks it. That
 * transaction's commit makes it the database. Every other call waits meanwhile, so none is lost.
 */
export async function openImport(
  parts: Parts<MainStorage>,
  job: Job,
  request: Request<'import'>,
  task: Task,
  wake: () => void,
): Promise<OpenTransaction> {
  const { session } = job;
  const { storage } = parts;
  if (!request.isSeed) checkWritable(session.options);
  else if (!parts.connection.isNew) throw notNewError();

  const [staged, stagedParts] = await stageImport(
    storage,
    request,
    session.options,
    task,
    (connection) => {
      const { kind, isShared } = storage;
      const made = createParts(
        { kind, isShared, connection, setDurability() {}, close() {} },
        parts.settings,
        () => {},
      );
      made.runner.onBusy = parts.runner.onBusy;
      return made;
    },
  );
  const discard = (): void => {
    stagedParts.cache.clear();
    staged.discard();
  };

  try {
    const { userVersion } = staged.connection;
    const { migrations } = session.options;
    if (migrations !== undefined && (userVersion > migrations || userVersion < 0))
      throw tooNewError(userVersion, migrations);
    await task.report({ phase: 'check', loaded: 0, total: undefined });
    const migration = userVersion < (migrations ?? -Infinity) ? migrations : undefined;
    adoptHistory(stagedParts);
    return new OpenTransaction(stagedParts, job, { ...request, migration }, wake, {
      // The record of requests goes along, with this one in it: one switch makes both true.
      committing() {
        stagedParts.history.takeOver(parts.history, session.options.history, request.isReset);
        stagedParts.log.takeOver(parts.log);
      },
      async committed() {
        if (stagedParts.history.isOn) await storage.noteHistory?.();
        await install(parts, stagedParts, staged);
      },
      rolledBack: discard,
    });
  } catch (error) {
    discard();
    throw error;
  }
}

function adoptHistory({ history, stack }: Parts): void {
  if (!history.isOn) return;
  stack.begin();
  history.adoptFile();
  stack.commit();
}

async function install(parts: Parts, stagedParts: Parts, staged: Staged): Promise<void> {
  const { connection, tracker, stack } = parts;
  stagedParts.cache.clear();

  const report = new Report();
  report.schemaChanged = true;
  const reportEveryTable = (): void => {
    for (const table of tracker.schema.tables.keys()) report.add(table, {});
  };
  reportEveryTable();
  parts.cursors.setAllAside();
  tracker.suspend();
  stack.forgetSchema();
  await staged.install();
  publishStored(() => {
    stack.forgetSchema();
    connection.enforceForeignKeys(true);
    reportEveryTable();
    publishCommit(parts, report);
    for (const session of parts.sessions) session.noteVersion(connection.userVersion);
  });
}

function notNewError(): DatabaseError {
  return new DatabaseError('STATEMENT_REFUSED', 'Only a new database takes a seed.');
}

function tooNewError(userVersion: number, migrations: number): DatabaseError {
  return new DatabaseError(
    'DATABASE_TOO_NEW',
    'The file was not imported, and nothing was changed: it is newer than this code, or of another application. ' +
      `Its user_version is ${userVersion}, and this code knows ${migrations} migrations. Reload to get the newer code.`,
  );
}
