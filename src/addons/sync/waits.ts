const FIRST_BACKOFF_MS = 500;
const LONGEST_BACKOFF_MS = 30_000;

/** Between half and all of it, so that devices which failed together do not come back together. */
export function jittered(ms: number): number {
  return ms * (0.5 + Math.random() / 2);
}

export function backoffMs(failures: number): number {
  return jittered(Math.min(FIRST_BACKOFF_MS * 2 ** (failures - 1), LONGEST_BACKOFF_MS));
}

/** Resolves after so long, or when `signal` aborts. */
export function sleep(ms: number, signal: AbortSignal): Promise<void> {
  if (ms <= 0 || signal.aborted) return Promise.resolve();
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, ms);
    signal.addEventListener('abort', end);
  });
}

/** Why a wait may end early, from the least pressing to the most. */
const REASONS = ['rows', 'network', 'asked'] as const;
export type Reason = (typeof REASONS)[number];

/** Ends waits early. A call that comes before the wait counts too, back to the last `reset`. */
export class Alarm {
  #controllers = REASONS.map(() => new AbortController());

  reset(): void {
    this.#controllers = REASONS.map(() => new AbortController());
  }

  /** Aborts for this reason, or a more pressing one. */
  signalFor(reason: Reason): AbortSignal {
    return this.#controllers[REASONS.indexOf(reason)]!.signal;
  }

  ring(reason: Reason): void {
    for (const controller of this.#controllers.slice(0, REASONS.indexOf(reason) + 1))
      controller.abort();
  }
}
