import {
  MutationObserver,
  type MutateOptions,
  type MutationObserverOptions,
  type QueryClient,
} from '@tanstack/react-query';
import { warnOfUnknown } from '../../src/unknown-options.js';
import { IS_DEVELOPMENT } from './development.js';
import { renderWithRows, tellReact } from './tell-react.js';
import { logIfUnread } from './unread-write-errors.js';

type Options = MutationObserverOptions<unknown, unknown, unknown>;
type CallOptions = MutateOptions<unknown, unknown, unknown>;

export const mountedWrites = new Set<WriteObserver>();

/**
 * TanStack hands each render's options to the mutation that is under way, which would then write
 * with a later render's state. Here a call keeps what decides its write: the function, `onMutate` and
 * its queue. The callbacks that hear of its end still follow the renders.
 */
export class WriteObserver {
  readonly inner: MutationObserver<unknown, unknown, unknown>;
  committed: Options;
  /** What the hook returned in the render that those are from. */
  result!: { mutateAsync(variables: unknown, callbacks?: CallOptions): Promise<unknown> };
  /** What the latest call keeps. TanStack leaves the earlier ones alone. */
  #kept: Pick<Options, 'mutationFn' | 'onMutate' | 'scope'> | undefined;

  /** All options given to it must have their defaults filled in. */
  constructor(queryClient: QueryClient, options: Options) {
    this.inner = new MutationObserver(queryClient, (this.committed = options));
  }

  readonly subscribe = (onChange: () => void): (() => void) => {
    const unsubscribe = this.inner.subscribe(() => tellReact(onChange));
    mountedWrites.add(this);
    return () => {
      mountedWrites.delete(this);
      unsubscribe();
    };
  };

  /** Sets what later calls use. It tells no listener, so an insertion effect may call it. */
  commit(options: Options, result: typeof this.result): void {
    this.result = result;
    this.committed = options;
  }

  /** Lets TanStack, and the call that is under way, know of the committed options. */
  publish(): void {
    this.inner.setOptions({ ...this.committed, ...this.#kept });
  }

  readonly mutateAsync = (variables: unknown, callbacks?: CallOptions): Promise<unknown> => {
    if (IS_DEVELOPMENT) warnOfUnknown('mutate', callbacks, ['onSuccess', 'onError', 'onSettled']);
    const { mutationFn, onMutate, scope } = this.committed;
    this.#kept = { mutationFn, onMutate, scope };
    // `setOptions` would hand them to the call before this one, too.
    this.inner.options = this.committed;
    return renderWithRows(this.inner.mutate(variables, callbacks));
  };

  readonly mutate = (variables: unknown, callbacks?: CallOptions): void => {
    this.mutateAsync(variables, callbacks).catch((error: unknown) => {
      if (IS_DEVELOPMENT) logIfUnread(this.inner.reset, error, callbacks);
    });
  };
}
