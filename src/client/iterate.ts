import { abortedError, DatabaseError, messageOf } from '../contract/errors.js';
import type { CursorPage } from '../contract/protocol.js';
import { mapRows } from '../rows/row-mapping.js';
import type { StatementArguments } from './database.js';
import { readArguments, type Caller } from './queries.js';

/** Reads through a cursor, holding one page at a time. */
export async function* iterate<R>(
  call: Caller,
  args: StatementArguments<R>,
): AsyncGenerator<R, void> {
  const { statement, mapping, signal } = readArguments(args);
  const { cursor } = await call({ type: 'openCursor', statement }, signal);
  try {
    for (let page; !page?.done;) {
      page = await call({ type: 'fetchPage', cursor }, signal);
      for (const row of await mapRows<R>({ ...page, bytes: await bytesOf(page) }, mapping)) {
        if (signal?.aborted) throw abortedError(signal.reason);
        yield row;
      }
    }
  } finally {
    // It fails only when the cursor is gone already.
    call({ type: 'closeCursor', cursor }).catch(() => {});
  }
}

async function bytesOf({ bytes }: CursorPage): Promise<Uint8Array> {
  try {
    return ArrayBuffer.isView(bytes) ? bytes : new Uint8Array(await bytes.arrayBuffer());
  } catch (cause) {
    throw new DatabaseError(
      'RESULT_TOO_LARGE',
      'The browser could not hold the rows that were set aside to let a write through. ' +
        `Read in smaller parts, with LIMIT. Cause: ${messageOf(cause)}`,
      { cause },
    );
  }
}
