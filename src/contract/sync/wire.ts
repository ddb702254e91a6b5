// What a device and the sync handler say to each other, as JSON. A row is `[table, key, state]`, as in
// a delta.

/** Devices stay on old code for months, so a handler must go on answering every earlier one. */
export const SYNC_PROTOCOL = 1;

export const MAX_REQUEST_BYTES = 4 * 2 ** 20;
export const MAX_REQUEST_ROWS = 1_000;
export const MAX_ROW_BYTES = 1.5 * 2 ** 20;
/** Edits may take a stored row a little further, so that one at the limit can still be edited. */
export const MAX_EDITED_ROW_BYTES = MAX_ROW_BYTES * 1.125;
export const MAX_HOLD_MS = 30_000;

export interface SyncRequest {
  protocol: number;
  /** The digest that the first reply gave. Until then it is null, and no rows may be sent. */
  space: string | null;
  /** As the last reply gave it. Only the server reads it. */
  cursor: string | null;
  /** With nothing to tell, the handler may keep the request until it has. */
  holds: boolean;
  /** One that is too large to send goes without its state, to be refused and answered like any other. */
  rows: unknown[];
}

export interface SyncReply {
  protocol: number;
  space: string;
  cursor: string;
  /** The cursor was unknown, so the server may lack rows that it once had. The pull has begun again. */
  isRestart: boolean;
  /** At most how many rows are still to be pulled. */
  remaining: number;
  refused: [index: number, reason: Refusal][];
  /** Pushed and pulled rows, as they are stored. A pushed one that is neither here nor refused must be sent again. */
  rows: unknown[];
}

/** The client may not write, or not to that table; or the row is too large, stamped too far ahead, or no row. */
export type Refusal = 'read-only' | 'table' | 'size' | 'stamp' | 'invalid';

/** The body of a reply whose status is not 200. */
export interface SyncFailure {
  error: 'unauthorized' | 'wrong-space' | 'protocol' | 'too-large' | 'bad-request' | 'internal';
  message: string;
}

/** A row as it is stored: the key and the state are JSON. */
export interface TextRow {
  table: string;
  key: string;
  state: string;
}

export function rowToJson({ table, key, state }: TextRow): string {
  return `[${JSON.stringify(table)},${key},${state}]`;
}

export const ROWS_FIELD = ',"rows":[';

/** The rows are JSON already, and are not parsed just to be written again. */
export function messageToJson(
  fields: Omit<SyncRequest, 'rows'> | Omit<SyncReply, 'rows'>,
  rows: string[],
): string {
  return `${JSON.stringify(fields).slice(0, -1)}${ROWS_FIELD}${rows.join()}]}`;
}
