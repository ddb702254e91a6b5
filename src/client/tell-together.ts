/** Tells one listener its news. */
export type Notice = () => void;

/** Far more than a chain of Kysely's plugins takes, and still well under a millisecond. */
const MAX_MICROTASKS = 1_000;

/**
 * Gives all the notices in one step, and then calls `done`. It waits for those that are still being
 * made, but only within this task: no other message can come between, and a mapping that awaits the
 * database cannot block it. A notice that takes longer is given when it is ready.
 */
export async function tellTogether(
  notices: (Notice | Promise<Notice>)[],
  done: () => void,
): Promise<void> {
  let waiting = 0;
  let isLate = false;
  for (const [index, notice] of notices.entries()) {
    if (typeof notice === 'function') continue;
    waiting++;
    void notice.then((made) => {
      waiting--;
      if (isLate) made();
      else notices[index] = made;
    });
  }
  // With none to wait for, all of this is synchronous.
  for (let turn = 0; waiting > 0 && turn < MAX_MICROTASKS; turn++) await Promise.resolve();
  isLate = true;
  for (const notice of notices) if (typeof notice === 'function') notice();
  done();
}
