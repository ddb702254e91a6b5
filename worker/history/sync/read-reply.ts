import { DatabaseError } from '../../../src/contract/errors.js';
import {
  isStampedAfter,
  readRow,
  type ArrivedRow,
} from '../../../src/contract/history/read-row.js';
import { ROWS_FIELD, SYNC_PROTOCOL, type SyncReply } from '../../../src/contract/sync/wire.js';

/** Stamps are the server's to judge, since this device's clock may be the wrong one. Past this, none could follow. */
const LATEST_STAMP = 2 ** 52;

export interface ReadReply extends Omit<SyncReply, 'rows'> {
  rows: ArrivedRow[];
  /** It has just the rows that were pushed, to the letter as they are here. They are then left out of `rows`, unread. */
  isEcho: boolean;
}

/** `ours` are the rows that an echo would confirm, as they are stored now. */
export function readReply(text: string, ours: string): ReadReply {
  const echo = `${ROWS_FIELD}${ours}]}`;
  const mayBeEcho = ours !== '' && text.endsWith(echo);
  const head = mayBeEcho ? parse(`${text.slice(0, -echo.length)}${ROWS_FIELD}]}`) : undefined;
  const isEcho = head?.isRestart === false && head.refused?.length === 0;
  const reply = isEcho ? head : parse(text);
  const { protocol, space, cursor, isRestart, remaining, refused, rows } = reply;
  const isSound =
    protocol === SYNC_PROTOCOL &&
    isName(space) &&
    isName(cursor) &&
    typeof isRestart === 'boolean' &&
    Number.isSafeInteger(remaining) &&
    remaining >= 0 &&
    Array.isArray(rows) &&
    Array.isArray(refused) &&
    refused.every((each) => Array.isArray(each) && Number.isInteger(each[0]) && isName(each[1]));
  if (!isSound) throw badReplyError();
  return {
    ...reply,
    isEcho,
    rows: rows.map((json) => {
      const row = readRow(json);
      if (!row || isStampedAfter(row.state, LATEST_STAMP)) throw badReplyError();
      return row;
    }),
  };
}

export function badReplyError(): DatabaseError {
  return new DatabaseError(
    'SYNC_FAILED',
    'The server did not answer as the sync handler does, and its answer was ignored. Check that the ' +
      'url is the route of createSyncHandler, and that no login page or proxy answers in its place.',
  );
}

function parse(text: string): SyncReply {
  try {
    return Object(JSON.parse(text));
  } catch {
    throw badReplyError();
  }
}

function isName(given: unknown): boolean {
  return typeof given === 'string' && /^[!-~]{1,256}$/.test(given);
}
