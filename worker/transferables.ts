import type { FromWorker } from '../src/contract/protocol.js';
import type { PackedRows } from '../src/contract/values/packed-rows.js';

/** Below this, a copy is quicker than a transfer. */
const MIN_BYTES = 65_536;

/**
 * The large buffers of a message that can be moved to the page instead of copied: those of reads
 * and patches. A write's rows are not among them, since the request log may still need them.
 */
export function transferablesOf(message: FromWorker): ArrayBuffer[] {
  const buffers: ArrayBuffer[] = [];
  if (message.type !== 'delivery') return buffers;
  const add = (rows: Partial<PackedRows> | undefined): void => {
    const bytes = rows?.bytes;
    if (bytes instanceof Uint8Array && bytes.length >= MIN_BYTES)
      buffers.push(bytes.buffer as ArrayBuffer);
  };
  for (const { value } of message.replies ?? []) add(value as Partial<PackedRows> | undefined);
  for (const update of message.updates ?? []) if ('patch' in update) add(update.patch.fresh);
  return buffers;
}
