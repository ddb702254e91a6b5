/** Far more than a mutation, or a list of many pages, takes after its commit, and well under a millisecond. */
const MAX_MICROTASKS = 1_000;

const due = new Set<() => void>();
let microtasksLeft = 0;
let awaited = 0;

/**
 * Tells a component of a change within this task, and together with all others. Not at once, since
 * the cache can also change while another component renders. A mutation ends some microtasks after
 * its rows arrive, and is waited for, or a render would show them both as live and as pending.
 */
export async function tellReact(onChange: () => void): Promise<void> {
  const isWaiting = due.size > 0;
  due.add(onChange);
  microtasksLeft = MAX_MICROTASKS;
  if (isWaiting) return;
  do await Promise.resolve();
  while (awaited > 0 && microtasksLeft-- > 0);
  for (const listener of due) {
    due.delete(listener);
    listener();
  }
}

/** Has `tellReact` wait for a mutation, or for a live callback that is running again. */
export function renderWithRows<T>(work: Promise<T>): Promise<T> {
  awaited++;
  return work.finally(() => awaited--);
}
