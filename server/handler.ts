import { check } from '../src/check.js';
import {
  MAX_HOLD_MS,
  messageToJson,
  rowToJson,
  SYNC_PROTOCOL,
  type SyncFailure,
  type SyncReply,
} from '../src/contract/sync/wire.js';
import { warnOfUnknown } from '../src/unknown-options.js';
import { cursorOfText, cursorToText } from './cursor.js';
import { accessOf, type Access, type Grant } from './grant.js';
import { checkHeaders, readRequest } from './read-request.js';
import { Rejection } from './rejection.js';
import { screenRows, type Screened } from './screen-rows.js';
import type { Outcome, SyncStore } from './store.js';

export interface SyncHandlerOptions {
  store: SyncStore;
  /** Says whose request it is, from its cookies or headers. Null refuses it. It must not read the body. */
  authorize(request: Request): Grant | null | undefined | Promise<Grant | null | undefined>;
  /** How long a request waits for news, up to 30,000. With 0, clients poll. Default: 25,000. */
  holdMs?: number;
  /** Gets what `authorize` or the store has thrown, of which a client learns nothing. Default: `console.error`. */
  onError?(error: unknown): void;
}

/** The route that `startSync` talks to. It holds no state, so any number can run at once. */
export function createSyncHandler(
  options: SyncHandlerOptions,
): (request: Request) => Promise<Response> {
  const settings = settingsOf(options);
  return async (request) => {
    try {
      return respond(200, await answer(settings, request));
    } catch (error) {
      if (error instanceof Rejection) return refuse(error);
      void report(settings, error);
      return refuse(new Rejection(500, 'internal', "The server's log has the cause."));
    }
  };
}

/** `onError` may be async, and a rejection that nothing handles would end the process. */
async function report({ onError }: Required<SyncHandlerOptions>, error: unknown): Promise<void> {
  try {
    await Promise.resolve(onError(error));
  } catch (second) {
    console.error(error, second);
  }
}

async function answer(
  { store, authorize, holdMs }: Required<SyncHandlerOptions>,
  request: Request,
): Promise<string> {
  checkHeaders(request);
  const access = await accessOf(await authorize(request));
  const message = await readRequest(request);
  checkSpace(access, message.space);
  const screened = screenRows(message.rows, access);
  const offer = {
    cursor: cursorOfText(message.cursor),
    rows: screened.flatMap(({ row }) => row ?? []),
  };

  let outcome = await store.exchange(access.space, offer);
  const end = performance.now() + (message.holds && screened.length === 0 ? holdMs : 0);
  while (outcome.rows.length === 0 && !outcome.isRestart && performance.now() < end) {
    const ms = Math.ceil(end - performance.now());
    await store.waitForNews(access.space, outcome.cursor.token, ms, request.signal);
    if (request.signal.aborted) break;
    outcome = await store.exchange(access.space, offer);
    // Its user may have been removed while it waited.
    if (outcome.rows.length > 0)
      checkSpace(await accessOf(await authorize(request)), access.digest);
  }
  return replyOf(access, screened, outcome);
}

function checkSpace({ digest }: Access, expected: string | null): void {
  if (expected !== null && expected !== digest)
    throw new Rejection(409, 'wrong-space', 'This database belongs to another space.');
}

function replyOf({ digest }: Access, screened: Screened[], outcome: Outcome): string {
  const { cursor, isRestart, remaining, taken, rows } = outcome;
  const tooLarge = new Set(outcome.tooLarge);
  const refused: SyncReply['refused'] = [];
  let offered = 0;
  for (const { index, row, refusal } of screened) {
    const at = row ? offered++ : -1;
    const reason = refusal ?? (tooLarge.has(at) ? 'size' : undefined);
    if (reason && at < taken) refused.push([index, reason]);
  }
  return messageToJson(
    {
      protocol: SYNC_PROTOCOL,
      space: digest,
      cursor: cursorToText(cursor),
      isRestart,
      remaining,
      refused,
    },
    rows.map(rowToJson),
  );
}

function refuse({ status, reason, message }: Rejection): Response {
  const body = JSON.stringify({ error: reason, message } satisfies SyncFailure);
  return respond(status, body, status === 405 ? { allow: 'POST' } : {});
}

function respond(status: number, body: string, more: Record<string, string> = {}): Response {
  const headers = {
    'content-type': 'application/json',
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
    ...more,
  };
  return new Response(body, { status, headers });
}

function settingsOf(options: SyncHandlerOptions): Required<SyncHandlerOptions> {
  check(Object(options) === options, 'createSyncHandler takes { store, authorize }.');
  warnOfUnknown('createSyncHandler', options, ['store', 'authorize', 'holdMs', 'onError']);
  const {
    store,
    authorize,
    holdMs = 25_000,
    onError = (error): void =>
      console.error('react-live-sqlite: a sync request has failed.', error),
  } = options;
  check(
    typeof store?.exchange === 'function',
    'store must be what postgresStore or durableObjectStore gave.',
  );
  check(
    typeof authorize === 'function',
    'authorize is required: a function that gives { space } for a request, or null to refuse it.',
  );
  check(
    typeof holdMs === 'number' && holdMs >= 0 && holdMs <= MAX_HOLD_MS,
    `holdMs must be a number from 0 to ${MAX_HOLD_MS}.`,
  );
  check(typeof onError === 'function', 'onError must be a function.');
  return { store, authorize, holdMs, onError };
}
