import { Save } from '../../../src/client/save.js';
import { ourMutationFunctions } from '../cache/optimistic-data.js';
import type { WriteFunction } from '../use-write.js';
import { mountedWrites, type WriteObserver } from '../write-observer.js';

type Options = WriteObserver['committed'];

/**
 * Makes a function that runs `call` with the write hooks as they are now, and with its writes in the
 * undo step of the name `step`. A hook's `mutate` follows its renders, so a save that has waited its
 * turn would otherwise write to the row shown by then.
 */
export function bindWrites(call: () => unknown, step: string): () => Promise<unknown> {
  const save = new Save(step);
  const bound = [...mountedWrites].map((write) => ({
    write,
    plain: write.committed,
    options: partOf(save, write.committed),
    result: write.result,
  }));
  return async () => {
    // After an `await`, only the result of the render that `call` is from can tell whose call it is.
    for (const { write, plain, options, result } of bound) {
      result.mutateAsync = (...args): Promise<unknown> =>
        // A component that has not rendered since shares that result with its own handlers.
        withOptions([{ write, options: save.mayBeCalling ? options : plain }], () =>
          write.mutateAsync(...args),
        );
    }
    try {
      return await save.run(() => withOptions(bound, call));
    } finally {
      for (const { write, result } of bound) result.mutateAsync = write.mutateAsync;
    }
  };
}

function partOf(save: Save, options: Options): Options {
  const mutationFn: WriteFunction = (variables, run) =>
    save.write((step) => (options.mutationFn as WriteFunction)(variables, run, step));
  ourMutationFunctions.add(mutationFn);
  return { ...options, mutationFn };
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
