// The start and the end of every write, whichever way it came.

import type { SessionOptions } from '../../src/protocol.js';
import type { Parts } from './parts.js';

/** Gets the connection ready for writing. No transaction may be open. */
export function prepareToWrite(parts: Parts, durability: SessionOptions['durability']): void {
  parts.cursors.setAllAside();
  parts.tracker.installTriggers();
  parts.storage.setDurability(durability);
}

/** Commits and stores, and only then lets observers see it. If this throws, nothing was stored. */
export async function commit(parts: Parts): Promise<void> {
  let report;
  try {
    report = parts.stack.commit();
  } catch (error) {
    rollBack(parts);
    throw error;
  }
  parts.observers.publish(report);
}

export function rollBack({ stack, observers }: Parts): void {
  // It names no table. But a pragma is not undone, and may have changed what queries give.
  observers.publish(stack.rollBack());
}
