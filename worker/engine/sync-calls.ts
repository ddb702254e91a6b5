// The calls of a page that syncs. Any of them can be repeated, so none goes into the request log.

import { DatabaseError } from '../../src/contract/errors.js';
import type { ArrivedRow } from '../../src/contract/history/read-row.js';
import type { Applied, Outgoing, SyncAction } from '../../src/contract/sync/requests.js';
import { MAX_REQUEST_BYTES } from '../../src/contract/sync/wire.js';
import type { Context } from '../history/context.js';
import { checkCanExchange } from '../history/delta/exchange.js';
import {
  mergeFromInbox,
  mergePastInbox,
  noteHindrance,
  putInInbox,
  readInbox,
} from '../history/sync/inbox.js';
import { applyReply } from '../history/sync/incoming.js';
import { linesOf, makeRequest } from '../history/sync/outgoing.js';
import { readReply } from '../history/sync/read-reply.js';
import { retryRefused } from '../history/sync/refusals.js';
import { checkWritable } from '../statements/write-options.js';
import { commit, prepareToWrite, rollBack } from './commit.js';
import type { Parts } from './parts.js';
import type { Session } from './session.js';

/** Runs work in a transaction of its own. */
type Transact = <T>(work: (context: Context) => T) => Promise<T>;

export async function answerSync(
  parts: Parts,
  session: Session,
  request: SyncAction,
): Promise<Outgoing | Applied | undefined> {
  checkWritable(session.options);
  const transact: Transact = (work) => inTransaction(parts, session, work);
  if (request.action === 'prepare') {
    const waiting = await transact((context) => {
      if (request.retries) retryRefused(context);
      return readInbox(context, request.retries);
    });
    await emptyInbox(transact, waiting);
    return transact((context) => makeRequest(context, request, request.mayHold));
  }
  const reply = await transact(({ connection }) =>
    readReply(request.reply, linesOf(connection, request.sent, MAX_REQUEST_BYTES)),
  );
  try {
    return await transact((context) => applyReply(context, request, reply, mergePastInbox));
  } catch (error) {
    if (!isFaultOfRow(error)) throw error;
    const applied = await transact((context) => applyReply(context, request, reply, putInInbox));
    await emptyInbox(transact, reply.rows);
    return applied;
  }
}

/** Only a transaction's end undoes a trigger's rollback, so the rows at fault are found by halves. */
async function emptyInbox(transact: Transact, rows: ArrivedRow[]): Promise<void> {
  if (rows.length === 0) return;
  try {
    await transact((context) => mergeFromInbox(context, rows));
  } catch (error) {
    if (!isFaultOfRow(error)) throw error;
    if (rows.length === 1)
      return transact((context) => noteHindrance(context, rows[0]!, error.message));
    await emptyInbox(transact, rows.slice(0, rows.length / 2));
    await emptyInbox(transact, rows.slice(rows.length / 2));
  }
}

function isFaultOfRow(error: unknown): error is DatabaseError {
  return (
    error instanceof DatabaseError &&
    /^(HISTORY_CONFLICT|SQLITE_(CONSTRAINT.*|ERROR|MISMATCH|RANGE|TOOBIG))$/.test(error.code)
  );
}

async function inTransaction<T>(
  parts: Parts,
  { options }: Session,
  work: (context: Context) => T,
): Promise<T> {
  prepareToWrite(parts, options.durability);
  parts.stack.begin();
  try {
    const result = await parts.history.run((context) => {
      checkCanExchange(context);
      return work(context);
    });
    await commit(parts, []);
    return result;
  } catch (error) {
    rollBack(parts);
    throw error;
  }
}
