import { DatabaseError, messageOf } from '../../contract/errors.js';
import { MAX_ROW_BYTES, type Refusal, type SyncFailure } from '../../contract/sync/wire.js';

const KEPT = 'Your changes are kept on this device.';
/** A gateway or a limiter has answered, in the place of a handler that is away or busy. */
const PASSING = [408, 425, 429, 502, 503, 504];

const CAUSES: Record<Refusal, string> = {
  'read-only': 'this user may only read',
  table: 'this user may not write to that table',
  size: `it is too large. The limit is ${MAX_ROW_BYTES / 2 ** 20} MiB, unless a proxy takes less`,
  stamp: "it is stamped over 100 years ahead. Set this device's clock right, and mend it",
  invalid: 'its table has a name that cannot be stored',
};

export function unreachableError(why: string, cause?: unknown): DatabaseError {
  return new DatabaseError(
    'SYNC_UNREACHABLE',
    `The sync server cannot be reached: ${why}. ${KEPT} They are sent when it can.`,
    { cause },
  );
}

export function fetchError(error: unknown): DatabaseError {
  const why = messageOf(error).replace(/\.$/, '');
  // Node has no page to resolve a relative url against, and waiting would not mend that.
  if (Object(Object(error).cause).code !== 'ERR_INVALID_URL') return unreachableError(why, error);
  return new DatabaseError(
    'SYNC_FAILED',
    `${why}. Outside a page, url must be whole, such as 'https://example.com/api/sync'. ${KEPT}`,
    { cause: error },
  );
}

export function headersError(cause: unknown): DatabaseError {
  if (globalThis.navigator?.onLine === false) return unreachableError('there is no network', cause);
  return new DatabaseError(
    'SYNC_FAILED',
    `The option headers has failed, so nothing was sent. ${KEPT} Cause: ${messageOf(cause)}`,
    { cause },
  );
}

export function statusError(status: number, body: string): DatabaseError {
  const { error, message } = failureIn(body);
  if (PASSING.includes(status)) return unreachableError(`it answered with status ${status}`);
  if (error === 'wrong-space') {
    return new DatabaseError(
      'SYNC_WRONG_SPACE',
      "This database has synced with another user's or team's space, so nothing was sent or fetched. " +
        'Give each space a database of its own name, or delete this one at logout.',
    );
  }
  if (status === 401 || status === 403) {
    return new DatabaseError(
      'SYNC_UNAUTHORIZED',
      `The sync server did not let this user in (status ${status}). Log in again. ${KEPT}`,
    );
  }
  const advice = error && typeof message === 'string' ? message.slice(0, 300) : 'Check the url.';
  return new DatabaseError(
    'SYNC_FAILED',
    `The sync server answered with status ${status}. ${advice} ${KEPT}`,
  );
}

export function forgetfulError(): DatabaseError {
  return new DatabaseError(
    'SYNC_FAILED',
    'The sync server keeps forgetting what it has stored. Its handlers must all use one database, ' +
      `which is not in memory or a replica. ${KEPT}`,
  );
}

export function refusedError(table: string, reason: string): DatabaseError {
  const cause = Object.hasOwn(CAUSES, reason)
    ? CAUSES[reason as Refusal]
    : 'it gave no known reason';
  return new DatabaseError(
    'SYNC_REFUSED',
    `The sync server has refused a row of ${table}, because ${cause}. The row is kept, and others ` +
      "still sync. db.history.conflicts() lists it: change it, or discard it for the server's.",
  );
}

export function hinderedError(table: string, why: string): DatabaseError {
  return new DatabaseError(
    'HISTORY_CONFLICT',
    `A change to ${table} has arrived, and a trigger does not let it in. It is kept for another try, ` +
      `and others still sync. Cause: ${why}`,
  );
}

export function stoppedError(): DatabaseError {
  return new DatabaseError('ABORTED', `Sync was stopped before the exchange was complete. ${KEPT}`);
}

export function closedError(): DatabaseError {
  return new DatabaseError(
    'DATABASE_CLOSED',
    `The database was closed, which ends its sync. ${KEPT}`,
  );
}

export function readOnlyError(): DatabaseError {
  return new DatabaseError(
    'READ_ONLY',
    'This client was opened with readOnly, and sync writes the rows that arrive. Use one opened ' +
      'without it. To keep a user from changing a space, give readOnly in authorize.',
  );
}

/** For a fault of ours, or of a `fetch` that is none. It must not end the exchanges in silence. */
export function typed(error: unknown): DatabaseError {
  if (error instanceof DatabaseError) return error;
  return new DatabaseError('SYNC_FAILED', `Sync has failed. ${KEPT} Cause: ${messageOf(error)}`, {
    cause: error,
  });
}

function failureIn(body: string): Partial<SyncFailure> {
  try {
    return Object(JSON.parse(body));
  } catch {
    return {};
  }
}
