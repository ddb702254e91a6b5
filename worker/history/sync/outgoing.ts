import { HISTORY_TABLES } from '../../../src/contract/history/tables.js';
import type { Outgoing, PushLimits } from '../../../src/contract/sync/requests.js';
import {
  MAX_REQUEST_ROWS,
  messageToJson,
  rowToJson,
  SYNC_PROTOCOL,
} from '../../../src/contract/sync/wire.js';
import type { Connection } from '../../sqlite/connection.js';
import type { Context } from '../context.js';
import { beginSyncing, readSyncState } from './sync-state.js';

const { sync, pending, rows } = HISTORY_TABLES;
/** With its brackets, commas and quotes. */
const BYTES = 'octet_length(tbl) + octet_length(key) + octet_length(state) + 7';
const SIZES = `SELECT seq, ${BYTES} FROM main.${pending} CROSS JOIN main.${rows} USING (seq)
  WHERE ${BYTES} <= ? ORDER BY seq LIMIT ?`;
const ROW = `SELECT tbl, key, iif(?, state) FROM main.${rows} WHERE seq = ?`;
const COUNT = `SELECT count(*) FROM main.${pending}`;

/** The next request to the server. */
export function makeRequest(
  { connection, store }: Context,
  limits: PushLimits,
  mayHold: boolean,
): Outgoing {
  let state = readSyncState(connection);
  if (!state) {
    state = beginSyncing(connection, null);
    store.report(sync);
  }
  const { space, cursor, pullsFirst } = state;
  const batch = pullsFirst || limits.batchBytes === 0 ? [] : nextBatch(connection, limits);
  let rowBytes = 0;
  const lines = batch.map(([seq, bytes]) => {
    const fits = bytes <= limits.rowBytes;
    const [table, key, state] = connection.run<[string, string, string]>(ROW, [
      Number(fits),
      seq,
    ])[0]!;
    if (fits) rowBytes += bytes;
    if (fits) return rowToJson({ table, key, state });
    return key.length * 3 < limits.rowBytes ? `[${JSON.stringify(table)},${key}]` : '[]';
  });
  const holds = mayHold && !pullsFirst && batch.length === 0;
  const body = messageToJson({ protocol: SYNC_PROTOCOL, space, cursor, holds }, lines);
  const sent = batch.map(([seq]) => seq);
  return { space, cursor, body, holds, sent, rowBytes, due: countDue(connection) };
}

export function countDue(connection: Connection): number {
  return connection.run<[number]>(COUNT)[0]![0];
}

/** Large rows go last and alone, so that one which never gets through holds back no other. */
function nextBatch(
  connection: Connection,
  { batchBytes }: PushLimits,
): [seq: number, bytes: number][] {
  const small = connection.run<[number, number]>(SIZES, [batchBytes, MAX_REQUEST_ROWS]);
  if (small.length === 0) return connection.run(SIZES, [Infinity, 1]);
  let total = 0;
  return small.filter(([, bytes]) => (total += bytes) <= batchBytes);
}
