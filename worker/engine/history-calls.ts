// The calls of `db.history`. Each has a transaction to itself.

import { DatabaseError } from '../../src/contract/errors.js';
import type { HistoryAction } from '../../src/contract/history/requests.js';
import type { Reply, Request, UndoOption } from '../../src/contract/protocol.js';
import { addCheckpoint, dropCheckpoint, restoreCheckpoint } from '../history/checkpoints.js';
import { discardConflict, mendConflict } from '../history/conflicts.js';
import { checkCanExchange, noteExchange } from '../history/delta/exchange.js';
import { exportDelta } from '../history/delta/export-delta.js';
import { importDelta } from '../history/delta/import-delta.js';
import { stepOf, type StepOptions } from '../history/history.js';
import { revertStep } from '../history/undo.js';
import { checkWritable } from '../statements/write-options.js';
import type { MainStorage } from '../storage/storage.js';
import type { Task } from '../transfer/task.js';
import { commit, prepareToWrite, rollBack } from './commit.js';
import type { Parts } from './parts.js';
import { failure, type Job, type Session } from './session.js';

/** Undefined without history, for a write that stays out of undo, and for a client of the first release. */
export function stepOptionsOf(
  { history, sessions, storage }: Parts,
  session: Session,
  undo?: UndoOption,
): StepOptions | undefined {
  const id = session.options.undoId;
  if (!history.isOn || id === undefined || undo === false) return undefined;
  const isPresent = (other: string): boolean =>
    [...sessions].some(({ options }) => options.undoId === other);
  return {
    owner: { id, isPresent: storage.isShared ? isPresent : undefined },
    name: typeof undo === 'string' ? undo : undefined,
  };
}

export async function changeHistory(
  parts: Parts<MainStorage>,
  { id, session }: Job,
  request: HistoryAction,
  task: Task,
): Promise<Reply> {
  prepareToWrite(parts, session.options.durability);
  parts.stack.begin();
  let reply: Reply;
  try {
    reply = { id, value: await act(parts, session, request, task) };
    await commit(parts, [{ session, reply }]);
  } catch (error) {
    reply = failure(id, error);
    rollBack(parts);
    parts.log.remember([{ session, reply }]);
  }
  return reply;
}

export async function answerExportDelta(
  parts: Parts,
  { options }: Session,
  { since }: Request<'exportDelta'>,
  task: Task,
): Promise<Blob> {
  prepareToWrite(parts, options.durability);
  parts.stack.begin();
  let file: Blob | undefined;
  try {
    await parts.history.run(async (context) => {
      checkCanExchange(context);
      file = await exportDelta(context, since, task);
      noteExchange(context, 'out');
    });
    await commit(parts, []);
  } catch (error) {
    rollBack(parts);
    // A full disk must not keep the rows from leaving it.
    if (!file || !(error instanceof DatabaseError)) throw error;
  }
  return file!;
}

async function act(
  parts: Parts<MainStorage>,
  session: Session,
  request: HistoryAction,
  task: Task,
): Promise<unknown> {
  if (request.action === 'record') return record(parts, session);
  checkWritable(session.options);
  const step = stepOptionsOf(parts, session)!;
  return parts.history.run<unknown>((context) => {
    switch (request.action) {
      case 'undo':
      case 'redo':
        return revertStep(context, step.owner, request.action === 'redo');
      case 'checkpoint':
        return addCheckpoint(context, request.label);
      case 'restore':
        return restoreCheckpoint(context, request.id, stepOf(context, step));
      case 'dropCheckpoint':
        return dropCheckpoint(context, request.id);
      case 'discard':
        return discardConflict(context, request.conflict);
      case 'mend':
        return mendConflict(context, request.conflict, request.changes, stepOf(context, step));
      case 'importDelta':
        return importDelta(context, request, task);
    }
  });
}

async function record(
  { history, storage }: Parts<MainStorage>,
  { options }: Session,
): Promise<void> {
  const names = history.unrecorded(options.history);
  if (names.length > 0 && !options.readOnly) {
    history.record(names);
    // Before the commit, so that no earlier release ever writes past it.
    await storage.noteHistory?.();
  } else if (history.isOn) {
    // The storage's record may have been lost, and made anew. A failure to mend it must not bar the open.
    await storage.noteHistory?.().catch(() => {});
  }
}
