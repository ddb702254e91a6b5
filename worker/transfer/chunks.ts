import { concat } from '../../src/contract/values/concat.js';

// Bytes on their way in or out, a piece at a time.

export type Chunks = AsyncIterable<Uint8Array>;

export const CHUNK_BYTES = 4 * 2 ** 20;

/** A stream gives all that one input makes at once, and a gzip can unpack a thousandfold. */
const TRANSFORM_INPUT_BYTES = 32_768;

/** Joins small pieces. Each chunk but the last has at least `CHUNK_BYTES`, and none is empty. */
export async function* enlarged(chunks: Chunks | Iterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let parts: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    parts.push(chunk);
    if ((length += chunk.length) < CHUNK_BYTES) continue;
    yield parts.length === 1 ? chunk : concat(parts);
    [parts, length] = [[], 0];
  }
  if (length > 0) yield concat(parts);
}

/**
 * Frees each chunk as soon as the next is asked for. The garbage collector would let well over
 * 100 MB of them pile up. Nothing else may hold their buffers.
 */
export async function* freedAfterUse(chunks: Chunks): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    yield chunk;
    (chunk.buffer as { transfer?: (length: number) => unknown }).transfer?.(0);
  }
}

/** Through gzip, one way or the other. */
export async function* transformed(
  chunks: Chunks,
  transform: CompressionStream | DecompressionStream,
): AsyncGenerator<Uint8Array> {
  const [writer, reader] = [transform.writable.getWriter(), transform.readable.getReader()];
  let failure: { error: unknown } | undefined;
  const feeding = (async () => {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += TRANSFORM_INPUT_BYTES) {
        await writer.write(
          chunk.subarray(at, at + TRANSFORM_INPUT_BYTES) as Uint8Array<ArrayBuffer>,
        );
      }
    }
    await writer.close();
  })().catch((error: unknown) => {
    failure = { error };
    return reader.cancel().catch(() => {});
  });
  try {
    for (let next; !(next = await reader.read()).done;) yield next.value;
  } finally {
    // The source must have let go of the database before anything else uses it.
    await reader.cancel().catch(() => {});
    await feeding;
  }
  if (failure) throw failure.error;
}

/** The first chunk, and all of them still. */
export async function peek(
  chunks: AsyncGenerator<Uint8Array>,
): Promise<[Uint8Array, AsyncGenerator<Uint8Array>]> {
  const { value: first = new Uint8Array() } = await chunks.next();
  async function* all(): AsyncGenerator<Uint8Array> {
    yield first;
    yield* chunks;
  }
  return [first, all()];
}
