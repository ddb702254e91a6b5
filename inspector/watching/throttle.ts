export interface Throttled<T> {
  push(value: T): void;
  stop(): void;
}

/** Delivers a value at once, and then at most one in each interval. The last always arrives. */
export function throttle<T>(deliver: (value: T) => void, intervalMs: number): Throttled<T> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let waiting: { value: T } | undefined;
  const flush = (): void => {
    timer = waiting && setTimeout(flush, intervalMs);
    const due = waiting;
    waiting = undefined;
    if (due) deliver(due.value);
  };
  return {
    push(value) {
      waiting = { value };
      if (timer === undefined) flush();
    },
    stop: () => clearTimeout(timer),
  };
}
