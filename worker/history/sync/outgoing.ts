import { HISTORY_TABLES } from '../../../src/contract/history/tables.js';
import type { Outgoing, PushLimits } from '../../../src/contract/sync/requests.js';
import { MAX_REQUEST_ROWS, messageToJson, SYNC_PROTOCOL } from '../../../src/contract/sync/wire.js';
import type { Connection } from '../../sqlite/connection.js';
import type { Context } from '../context.js';
import { beginSyncing, readSyncState } from './sync-state.js';

const { sync, pending, rows } = HISTORY_TABLES;
/** With its brackets, commas and quotes. */
const BYTES = 'octet_length(tbl) + octet_length(key) + octet_length(state) + 7';
const SIZES = `SELECT seq, ${BYTES} FROM main.${pending} CROSS JOIN main.${rows} USING (seq)
  WHERE ${BYTES} <= ? ORDER BY seq LIMIT ?`;
const SMALLEST = `SELECT seq, ${BYTES} FROM main.${pending} CROSS JOIN main.${rows} USING (seq) ORDER BY 2 LIMIT 1`;
/** As `rowToJson` would write them, and in one text, which is far quicker to read out. */
const LINES = `SELECT group_concat(CASE
    WHEN ${BYTES} <= ?2 THEN '[' || json_quote(tbl) || ',' || key || ',' || state || ']'
    WHEN octet_length(key) < ?2 THEN '[' || json_quote(tbl) || ',' || key || ']'
    ELSE '[]' END, ',' ORDER BY seq)
  FROM main.${rows} WHERE seq IN (SELECT value FROM json_each(?1))`;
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
  const sent = batch.map(([seq]) => seq);
  const rowBytes = batch.reduce(
    (sum, [, bytes]) => sum + (bytes <= limits.rowBytes ? bytes : 0),
    0,
  );
  const lines = linesOf(connection, sent, limits.rowBytes);
  const holds = mayHold && !pullsFirst && batch.length === 0;
  const body = messageToJson({ protocol: SYNC_PROTOCOL, space, cursor, holds }, [lines]);
  return { space, cursor, body, holds, sent, rowBytes, due: countDue(connection) };
}

/** The rows that have these numbers now, as a message holds them. */
export function linesOf(connection: Connection, seqs: number[], rowBytes: number): string {
  return connection.run<[string | null]>(LINES, [JSON.stringify(seqs), rowBytes])[0]![0] ?? '';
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
  if (small.length === 0) return connection.run(SMALLEST);
  let total = 0;
  return small.filter(([, bytes]) => (total += bytes) <= batchBytes);
}
