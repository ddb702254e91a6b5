/** Several times what a mutation takes from its commit to its success, and a few microseconds. */
const MAX_MICROTASKS = 200;

const due = new Set<() => void>();
let microtasksLeft = 0;
let writes = 0;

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
  while (writes > 0 && microtasksLeft-- > 0);
  for (const listener of due) {
    due.delete(listener);
    listener();
  }
}

/** Has `tellReact` wait for a mutation. */
export function renderWithRows<T>(mutation: Promise<T>): Promise<T> {
  writes++;
  return mutation.finally(() => writes--);
}
