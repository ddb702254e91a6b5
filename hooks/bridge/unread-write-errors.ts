// For development: `mutate` does not throw, so a write can fail with no sign at all.

import type { MutateOptions, QueryClient, UseMutationOptions } from '@tanstack/react-query';

type Handlers = Partial<Record<keyof MutateOptions | 'throwOnError', unknown>>;

const SIGNS_OF_FAILURE = ['error', 'isError', 'status', 'failureReason'] as const;

/** Both know a hook by its `reset`, which is the same in all its results. */
const handlersOf = /* @__PURE__ */ new WeakMap<object, Handlers[]>();
const readHooks = /* @__PURE__ */ new WeakSet<object>();

/** Notes who would hear of a failure, and makes `result` note whether the component looks for one. */
export function watchForReaders(
  result: Record<(typeof SIGNS_OF_FAILURE)[number], unknown> & { reset: object },
  options: UseMutationOptions<unknown, unknown, unknown>,
  queryClient: QueryClient,
): void {
  handlersOf.set(result.reset, [options, queryClient.getMutationCache().config]);
  for (const name of SIGNS_OF_FAILURE) {
    const value = result[name];
    Object.defineProperty(result, name, { get: () => (readHooks.add(result.reset), value) });
  }
}

/** Logs the error of a call of `mutate`, unless the application hears of it. */
export function logIfUnread(reset: object, error: unknown, callbacks: Handlers = {}): void {
  const isHandled = [callbacks, ...(handlersOf.get(reset) ?? [])].some(
    (handlers) => handlers?.onError || handlers?.onSettled || handlers?.throwOnError,
  );
  // It was the application that cancelled it.
  if (isHandled || (error as { code?: unknown } | null)?.code === 'ABORTED') return;
  // The render that the failure causes may be the first to look.
  setTimeout(() => {
    if (readHooks.has(reset)) return;
    console.error(
      'A write failed, and nothing reads its error. Show `error`, pass `onError`, or await `mutateAsync`.',
      error,
    );
  });
}
