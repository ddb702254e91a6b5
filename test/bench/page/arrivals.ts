import type { Todo } from './todos.js';

const TIMEOUT_MS = 60_000;

/** Times how long it takes for titles to arrive, in a component or in a listener. */
export function createArrivals() {
  let awaited = new Map<number, string>();
  let onLast: (at: number) => void;

  return {
    arrive(id: number, title: string): void {
      if (awaited.get(id) !== title) return;
      awaited.delete(id);
      if (awaited.size === 0) onLast(performance.now());
    },

    /** From the call of `cause` until the last of `todos` has arrived. */
    async time(todos: readonly Todo[], cause: () => unknown): Promise<number> {
      awaited = new Map(todos.map(({ id, title }) => [id, title]));
      let timer: number | undefined;
      const last = new Promise<number>((resolve, reject) => {
        onLast = resolve;
        const fail = () => reject(new Error(`${awaited.size} rows never arrived.`));
        timer = window.setTimeout(fail, TIMEOUT_MS);
      });
      const start = performance.now();
      const [end] = await Promise.all([last, cause()]).finally(() => clearTimeout(timer));
      return end - start;
    },
  };
}
