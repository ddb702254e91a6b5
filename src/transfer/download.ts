import { check } from '../check.js';
import type { TransferOptions } from '../client/database.js';
import { callListener } from '../client/call-listener.js';
import {
  abortedError,
  DatabaseError,
  invalidFileError,
  messageOf,
  tooLargeError,
} from '../contract/errors.js';
import { MAX_IMPORT_BYTES } from '../contract/protocol.js';

const PART_BYTES = 4 * 2 ** 20;

/** Reads to the end before the database is touched, so that a slow network holds up no other call. */
export async function download(
  source: Response | ReadableStream<Uint8Array>,
  { onProgress, signal, maxBytes = Infinity }: TransferOptions & { maxBytes?: number },
): Promise<Blob> {
  const [stream, total] = 'bodyUsed' in source ? bodyOf(source) : [source];
  check(!stream?.locked, 'This stream or Response has been read already. Pass a new one.');
  if (!stream) return new Blob();
  const limit = Math.min(maxBytes, MAX_IMPORT_BYTES);
  const reader = stream.getReader();
  const cancel = (): void => void reader.cancel().catch(() => {});
  signal?.addEventListener('abort', cancel);
  // The browser keeps blobs outside the page's memory.
  const parts: Blob[] = [];
  let chunks: BlobPart[] = [];
  try {
    for (let loaded = 0; ;) {
      if (signal?.aborted) throw abortedError(signal.reason);
      if (Math.max(loaded, total ?? 0) > limit) throw tooLargeError(limit);
      if (onProgress) callListener(onProgress, { phase: 'download', loaded, total });
      const { done, value } = await reader.read();
      // A stream that was cancelled is done too.
      if (done && !signal?.aborted) return new Blob([...parts, ...chunks]);
      if (done) continue;
      check(ArrayBuffer.isView(value), 'The stream must give bytes, as Uint8Array.');
      chunks.push(value as BlobPart);
      if ((loaded += value.byteLength) < (parts.length + 1) * PART_BYTES) continue;
      parts.push(new Blob(chunks));
      chunks = [];
    }
  } catch (error) {
    if (signal?.aborted) throw abortedError(signal.reason);
    if (error instanceof DatabaseError) throw error;
    throw invalidFileError(`its download was interrupted. Try again. Cause: ${messageOf(error)}`);
  } finally {
    signal?.removeEventListener('abort', cancel);
    cancel();
  }
}

function bodyOf({
  ok,
  status,
  body,
  headers,
}: Response): [ReadableStream<Uint8Array> | null, number?] {
  if (!ok) throw invalidFileError(`the server answered with status ${status}. Check the URL.`);
  // Under an encoding, the length is that of other bytes.
  const length = headers.has('content-encoding') ? 0 : Number(headers.get('content-length'));
  return [body, length || undefined];
}
