import { mountedWrites, type WriteObserver } from '../write-observer.js';

type Options = WriteObserver['committed'];

/**
 * Makes a function that runs `call` with the write hooks as they are now. A hook's `mutate` follows
 * its renders, so a save that has waited its turn would otherwise write to the row shown by then.
 */
export function bindWrites(call: () => unknown): () => Promise<unknown> {
  const bound = [...mountedWrites].map((write) => ({
    write,
    options: write.committed,
    result: write.result,
  }));
  return async () => {
    // After an `await`, only the result of the render that `call` is from can tell whose call it is.
    for (const { write, options, result } of bound) {
      result.mutateAsync = (...args): Promise<unknown> =>
        withOptions([{ write, options }], () => write.mutateAsync(...args));
    }
    try {
      return await withOptions(bound, call);
    } finally {
      for (const { write, result } of bound) result.mutateAsync = write.mutateAsync;
    }
  };
}

function withOptions<T>(bound: { write: WriteObserver; options: Options }[], call: () => T): T {
  const lent = bound.map((each) => ({ ...each, now: each.write.committed }));
  for (const { write, options } of lent) write.committed = options;
  try {
    return call();
  } finally {
    // Unless the call has had React commit newer ones.
    for (const { write, options, now } of lent)
      if (write.committed === options) write.committed = now;
  }
}
