// Reads a file a chunk at a time, each in a task of its own, which is what lets the page breathe.

import { abortedError, DatabaseError, messageOf } from '../../../contract/errors.js';
import { bufferOf } from '../../../contract/values/buffer-of.js';
import { invalidFile, invalidLine } from '../invalid-file.js';

/** Small enough to be parsed and sent within a frame or two. */
const CHUNK_BYTES = 64 * 1024;
/** Each read of a Blob waits for another process, so one fetches many chunks. */
const BLOCK_BYTES = 32 * CHUNK_BYTES;

export interface Source {
  file: Blob;
  signal: AbortSignal | undefined;
}

export interface TextChunk {
  /** It never ends between the two halves of a CRLF. */
  text: string;
  /** The bytes read so far. */
  loaded: number;
  isLast: boolean;
}

export async function readBytes(
  { file, signal }: Source,
  start: number,
  length: number,
): Promise<Uint8Array> {
  let buffer: ArrayBuffer;
  try {
    buffer = await bufferOf(file.slice(start, start + length));
  } catch (cause) {
    const problem = `it could not be read, as when it changes meanwhile. Cause: ${messageOf(cause)}`;
    throw invalidFile(problem, { cause });
  }
  if (signal?.aborted) throw abortedError(signal.reason);
  return new Uint8Array(buffer);
}

/** There is one even if the file is empty. */
async function* readChunks(source: Source): AsyncGenerator<Uint8Array> {
  const { file, signal } = source;
  let next = readBytes(source, 0, BLOCK_BYTES);
  for (let start = 0; start === 0 || start < file.size; start += BLOCK_BYTES) {
    const block = await next;
    // Read ahead. If it fails, that is told when it is awaited.
    if (start + BLOCK_BYTES < file.size) {
      (next = readBytes(source, start + BLOCK_BYTES, BLOCK_BYTES)).catch(() => {});
    }
    for (let at = 0; at === 0 || at < block.length; at += CHUNK_BYTES) {
      if (start + at > 0) await nextTask();
      if (signal?.aborted) throw abortedError(signal.reason);
      yield block.subarray(at, at + CHUNK_BYTES);
    }
  }
}

/**
 * Not by a timer, which a hidden tab would slow to one a second. Nor by one lasting port, as in the
 * worker: Node takes a port's messages in one go, and no timer would run meanwhile.
 */
function nextTask(): Promise<void> {
  const { setImmediate } = globalThis as { setImmediate?: (callback: () => void) => unknown };
  return new Promise((resolve) => {
    if (setImmediate) return void setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = (): void => resolve(port1.close());
    port2.postMessage(null);
  });
}

/** Bytes that the encoding does not allow become U+FFFD, or with `fatal`, throw a TypeError. */
export async function* decode(
  source: Source,
  encoding: string,
  options?: { fatal: boolean },
): AsyncGenerator<TextChunk> {
  const decoder = new TextDecoder(encoding, options);
  let held = '';
  let loaded = 0;
  for await (const bytes of readChunks(source)) {
    loaded = Math.min(loaded + CHUNK_BYTES, source.file.size);
    const isLast = loaded === source.file.size;
    // Always as a stream: otherwise some versions of Node read windows-1252 as Latin-1.
    const text = held + decoder.decode(bytes, { stream: true }) + (isLast ? decoder.decode() : '');
    held = !isLast && text.endsWith('\r') ? '\r' : '';
    yield { text: held ? text.slice(0, -1) : text, loaded, isLast };
  }
}

export async function isValidIn(source: Source, encoding: string): Promise<boolean> {
  try {
    const chunks = decode(source, encoding, { fatal: true });
    while (!(await chunks.next()).done);
    return true;
  } catch (error) {
    if (error instanceof DatabaseError) throw error;
    return false;
  }
}

/** The text from the start of `firstLine` on. */
export async function* readText(
  source: Source,
  encoding: string,
  firstLine = 1,
): AsyncGenerator<TextChunk> {
  let toSkip = firstLine - 1;
  try {
    for await (const chunk of decode(source, encoding, { fatal: true })) {
      const lineEnd = /\r\n?|\n/g;
      while (toSkip > 0 && lineEnd.test(chunk.text)) toSkip--;
      yield { ...chunk, text: toSkip > 0 ? '' : chunk.text.slice(lineEnd.lastIndex) };
    }
  } catch (error) {
    throw error instanceof DatabaseError ? error : await encodingError(source, encoding);
  }
}

/** Names the first line that is not valid in the encoding. */
export async function encodingError(source: Source, encoding: string): Promise<DatabaseError> {
  let line = 1;
  for await (const { text } of decode(source, encoding)) {
    const [valid = '', rest] = text.split('\ufffd', 2);
    line += countLineEnds(valid);
    if (rest !== undefined) break;
  }
  return invalidLine(
    line,
    `it is not valid ${encoding}. Mend that line, or pass the file's encoding as the encoding option.`,
  );
}

export function countLineEnds(text: string): number {
  let count = 0;
  for (let at = -1; (at = text.indexOf('\n', at + 1)) >= 0;) count++;
  for (let at = -1; (at = text.indexOf('\r', at + 1)) >= 0;) if (text[at + 1] !== '\n') count++;
  return count;
}
