import { mountedWrites } from '../write-observer.js';

/**
 * Makes a function that runs `call` with the write hooks as they are now. A hook's `mutate` follows
 * its renders, so a save that has waited its turn would otherwise write to the row shown by then.
 */
export function bindWrites(call: () => unknown): () => unknown {
  const bound = [...mountedWrites].map((write) => ({ write, before: write.committed }));
  return () => {
    const lent = bound.map((each) => ({ ...each, now: each.write.committed }));
    for (const { write, before } of lent) write.commit(before);
    try {
      return call();
    } finally {
      // Unless the call has had React commit newer ones.
      for (const { write, before, now } of lent) if (write.committed === before) write.commit(now);
    }
  };
}
