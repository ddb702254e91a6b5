// From a `Request` to a `SyncRequest`. Each check comes before the work that it is there to spare.

import { check } from '../src/check.js';
import {
  MAX_REQUEST_BYTES,
  MAX_REQUEST_ROWS,
  SYNC_PROTOCOL,
  type SyncRequest,
} from '../src/contract/sync/wire.js';
import { Rejection } from './rejection.js';

/** The request, its rows, a row, its state, its values. */
const MAX_DEPTH = 5;
/** A row has five arrays and objects. Each takes far more memory than its two bytes. */
const MAX_CONTAINERS = 2 + 5 * MAX_REQUEST_ROWS;
const [QUOTE, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [
  34, 92, 91, 93, 123, 125,
];

/** A page of another site cannot send this type without the server's leave, so no form can use a user's cookie. */
export function checkHeaders(request: Request): void {
  check(
    typeof request?.headers?.get === 'function',
    "The sync handler takes a standard Request. Pass it the one in your framework's event or context, or use an adapter.",
  );
  const { method, headers } = request;
  if (method !== 'POST') throw new Rejection(405, 'bad-request', 'Sync takes only POST.');
  // A browser goes by the last of several types, so none may follow.
  if (!/^application\/json\s*(;[^,]*)?$/i.test(headers.get('content-type') ?? ''))
    throw new Rejection(415, 'bad-request', 'Sync takes only application/json.');
  if (Number(headers.get('content-length')) > MAX_REQUEST_BYTES) throw tooLarge();
}

export async function readRequest(request: Request): Promise<SyncRequest> {
  const bytes = await readBody(request);
  checkNesting(bytes);
  const message = parse(bytes);
  const { protocol, space, cursor, holds, rows } = message;
  if (Number.isInteger(protocol) && protocol > SYNC_PROTOCOL) {
    throw new Rejection(
      400,
      'protocol',
      'The client is newer than the server. Update react-live-sqlite there.',
    );
  }
  const isSound =
    protocol === SYNC_PROTOCOL &&
    [space, cursor].every((field) => field === null || typeof field === 'string') &&
    typeof holds === 'boolean' &&
    Array.isArray(rows) &&
    (space !== null || (rows.length === 0 && cursor === null));
  if (!isSound) throw malformed();
  if (rows.length > MAX_REQUEST_ROWS) throw tooLarge();
  return message;
}

/** The stated length may be missing, or a lie. Chunks are not kept, since millions of tiny ones would cost far more than their bytes. */
async function readBody(request: Request): Promise<Uint8Array> {
  check(
    !request.bodyUsed,
    'The body of the request has been read already. Neither authorize nor a middleware may read it.',
  );
  // A browser's Request may have no stream, and a handler on PGlite can run in one.
  const body = request.body === undefined ? (await request.blob()).stream() : request.body;
  if (!body) throw malformed();
  const reader = body.getReader();
  let bytes = new Uint8Array(0);
  for (let length = 0; ;) {
    const { done, value } = await reader.read().catch(() => Promise.reject(malformed()));
    if (done) return bytes.subarray(0, length);
    const end = length + value.length;
    if (end > MAX_REQUEST_BYTES) {
      reader.cancel().catch(() => {});
      throw tooLarge();
    }
    if (end > bytes.length) {
      const larger = new Uint8Array(Math.max(end, 2 * length));
      larger.set(bytes);
      bytes = larger;
    }
    bytes.set(value, length);
    length = end;
  }
}

function checkNesting(bytes: Uint8Array): void {
  let [depth, containers, isInText] = [0, 0, false];
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) isInText = !isInText;
    else if (isInText) at += Number(byte === BACKSLASH);
    else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) depth--;
    else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) {
      if (++depth > MAX_DEPTH) throw malformed();
      if (++containers > MAX_CONTAINERS) throw tooLarge();
    }
  }
}

function parse(bytes: Uint8Array): SyncRequest {
  try {
    return Object(JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes)));
  } catch {
    throw malformed();
  }
}

function malformed(): Rejection {
  return new Rejection(400, 'bad-request', 'This is not a whole request from startSync.');
}

function tooLarge(): Rejection {
  return new Rejection(
    413,
    'too-large',
    `A request may have ${MAX_REQUEST_BYTES / 2 ** 20} MiB, and ${MAX_REQUEST_ROWS} rows.`,
  );
}
