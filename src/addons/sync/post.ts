// One request to the handler, and whatever comes back.

import { MAX_HOLD_MS } from '../../contract/sync/wire.js';
import { fetchError, headersError, unreachableError } from './errors.js';
import type { SyncOptions } from './types.js';

/** A connection can die without a word. These allow for 10 kB a second. */
const ANSWER_MS = MAX_HOLD_MS + 15_000;
const BYTES_PER_MS = 10;
const DOWNLOAD_MS = 300_000;
const LONGEST_RETRY_AFTER_MS = 24 * 60 * 60 * 1_000;

export interface Answer {
  status: number;
  body: string;
  /** 0 if the server asked for no wait. */
  retryAfterMs: number;
}

/** Undefined as soon as `signal` aborts, whether or not the application's functions heed it. */
export function post(
  options: SyncOptions,
  body: string,
  signal: AbortSignal,
): Promise<Answer | undefined> {
  if (signal.aborted) return Promise.resolve(undefined);
  const request = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;
  let abort!: () => void;
  return new Promise<Answer | undefined>((resolve, reject) => {
    abort = (): void => {
      resolve(undefined);
      request.abort();
    };
    const allow = (ms: number): void => {
      clearTimeout(timer);
      timer = setTimeout(() => {
        reject(unreachableError('it took too long to answer'));
        request.abort();
      }, ms);
    };
    signal.addEventListener('abort', abort);
    allow(ANSWER_MS + body.length / BYTES_PER_MS);
    send(options, body, request.signal, () => allow(DOWNLOAD_MS)).then(resolve, reject);
  }).finally(() => {
    clearTimeout(timer);
    signal.removeEventListener('abort', abort);
  });
}

async function send(
  options: SyncOptions,
  body: string,
  signal: AbortSignal,
  onResponse: () => void,
): Promise<Answer> {
  const headers = await headersOf(options);
  // Called without a `this`, which a browser's own would refuse.
  const { url, fetch = globalThis.fetch } = options;
  try {
    signal.throwIfAborted();
    const response = await fetch(String(url), { method: 'POST', headers, body, signal });
    signal.throwIfAborted();
    onResponse();
    const retryAfterMs = retryAfterOf(response.headers);
    return { status: response.status, body: await response.text(), retryAfterMs };
  } catch (error) {
    throw fetchError(error);
  }
}

/** A plain object, which a `fetch` of the application's can spread. */
async function headersOf({ headers: given }: SyncOptions): Promise<Record<string, string>> {
  try {
    const headers = new Headers(typeof given === 'function' ? await given() : given);
    headers.set('content-type', 'application/json');
    return Object.fromEntries(headers);
  } catch (error) {
    throw headersError(error);
  }
}

/** It is in seconds, or a date by the server's clock, which this device's may be far from. */
function retryAfterOf(headers: Headers): number {
  const given = headers.get('retry-after') ?? '';
  const now = Date.parse(headers.get('date') ?? '') || Date.now();
  const ms = /^\d+(\.\d+)?$/.test(given) ? Number(given) * 1_000 : Date.parse(given) - now;
  return ms > 0 ? Math.min(ms, LONGEST_RETRY_AFTER_MS) : 0;
}
