import { idOf, readRowId, type ArrivedRow } from '../../../src/contract/history/read-row.js';
import { HISTORY_TABLES } from '../../../src/contract/history/tables.js';
import type { Applied, SyncAction } from '../../../src/contract/sync/requests.js';
import type { SyncRequest } from '../../../src/contract/sync/wire.js';
import { receive } from '../arrivals.js';
import type { Context } from '../context.js';
import { noteExchange } from '../delta/exchange.js';
import { Placer } from '../placing/placer.js';
import { countDue } from './outgoing.js';
import { badReplyError, type ReadReply } from './read-reply.js';
import { noteRefusals } from './refusals.js';
import { markAllPending, readSyncState, writeSyncState } from './sync-state.js';

const { sync, pending, rows: stored } = HISTORY_TABLES;
const COUNT_PENDING = `SELECT count(*) FROM main.${pending} WHERE seq IN (SELECT value FROM json_each(?))`;
const NUMBERED = `SELECT sent.key, tbl, here.key FROM json_each(?) AS sent CROSS JOIN main.${stored} AS here ON seq = sent.value`;

/**
 * Takes a reply in, with its cursor. `take` is what becomes of its rows. Undefined if the database has
 * moved on since the request, by an import or another exchange.
 */
export function applyReply(
  context: Context,
  { space, cursor, sent, request }: SyncAction & { action: 'apply' },
  reply: ReadReply,
  take: (context: Context, rows: ArrivedRow[]) => void,
): Applied | undefined {
  const { connection, store } = context;
  const state = readSyncState(connection);
  if (state?.space !== space || state.cursor !== cursor) return undefined;
  const { rows, refused, remaining, isRestart, isEcho } = reply;
  if (!isEcho && areRenumbered(context, sent, request)) return undefined;
  const received = isEcho ? sent.length : rows.length;
  const isNews = received + refused.length > 0 || isRestart || reply.cursor !== cursor;
  // Either would have the same request sent again without end.
  if (!isNews && (remaining > 0 || sent.length > 0)) throw badReplyError();
  if (reply.space !== (space ?? reply.space)) throw badReplyError();

  if (isRestart) markAllPending(connection);
  if (isEcho) store.pending!.confirmAll(sent);
  take(context, rows);
  noteRefusals(context, sent, reply);
  const untaken = countPending(context, sent);
  if (sent.length > 0 && untaken === sent.length) throw badReplyError();

  const due = countDue(connection);
  if (isNews || state.pullsFirst) {
    const pullsFirst = (state.pullsFirst || isRestart) && remaining > 0;
    writeSyncState(connection, { ...reply, pullsFirst }, remaining + due === 0 ? store.now : null);
    noteExchange(context, 'in');
    store.report(sync);
  }
  return { received, remaining, due, hasTakenAll: untaken === 0 && !isRestart, isRestart };
}

/** An import gives the numbers to other rows, and a second exchange can then come to the same cursor. */
function areRenumbered({ connection }: Context, sent: number[], request: string): boolean {
  const pushed = (JSON.parse(request) as SyncRequest).rows;
  return connection
    .run<[number, string, string]>(NUMBERED, [JSON.stringify(sent)])
    .some(([at, table, key]) => {
      const id = readRowId(pushed[at]);
      return id !== undefined && idOf(id) !== idOf({ table, key });
    });
}

function countPending({ connection }: Context, seqs: number[]): number {
  return connection.run<[number]>(COUNT_PENDING, [JSON.stringify(seqs)])[0]![0];
}

/** Merges the server's versions into those that are here. */
export function mergeRows(context: Context, rows: ArrivedRow[]): void {
  if (rows.length === 0) return;
  const { store } = context;
  const placer = new Placer(context, 'arrive');
  for (const row of rows) {
    const local = store.get(row.id);
    store.pending!.heard(row.id, local, row.state);
    receive(store, placer, local, row, 'latest', true);
  }
  placer.settle();
}
