import {
  DatabaseError,
  invalidFileError,
  messageOf,
  tooLargeError,
} from '../../../src/contract/errors.js';
import { bufferOf } from '../../../src/contract/values/buffer-of.js';
import { CHUNK_BYTES, enlarged, peek, transformed, type Chunks } from '../chunks.js';
import type { Task } from '../task.js';

/** A file's first chunk and all its chunks, unpacked if it is a gzip, and within the limit. */
export async function readSource(
  source: Blob,
  maxBytes: number,
  task: Task,
): Promise<[Uint8Array, Chunks]> {
  const total = source.size;
  if (total > maxBytes) throw tooLargeError(maxBytes);
  const [start, chunks] = await peek(chunksOf(source, total, task));
  const isGzip = start[0] === 0x1f && start[1] === 0x8b;
  return isGzip ? peek(enlarged(unpacked(chunks, maxBytes))) : [start, chunks];
}

async function* chunksOf(source: Blob, total: number, task: Task): AsyncGenerator<Uint8Array> {
  const read = async (at: number): Promise<Uint8Array | DatabaseError> => {
    try {
      return new Uint8Array(await bufferOf(source.slice(at, at + CHUNK_BYTES)));
    } catch (error) {
      return invalidFileError(
        `it could not be read. If it has changed, pick it again. Cause: ${messageOf(error)}`,
      );
    }
  };
  // The browser reads the next chunk while this one is stored.
  for (let loaded = 0, next = read(0); loaded < total; loaded += CHUNK_BYTES) {
    await task.report({ phase: 'read', loaded, total });
    const chunk = await next;
    if (chunk instanceof DatabaseError) throw chunk;
    next = read(loaded + CHUNK_BYTES);
    yield chunk;
  }
  await task.report({ phase: 'read', loaded: total, total });
}

async function* unpacked(chunks: Chunks, maxBytes: number): AsyncGenerator<Uint8Array> {
  let length = 0;
  try {
    for await (const chunk of transformed(chunks, new DecompressionStream('gzip'))) {
      if ((length += chunk.length) > maxBytes) throw tooLargeError(maxBytes);
      yield chunk;
    }
  } catch (error) {
    if (error instanceof DatabaseError) throw error;
    throw invalidFileError('it is a gzip that is truncated or damaged. Download or copy it again.');
  }
}
