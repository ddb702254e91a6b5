// When a site's data is cleared, the files that the worker has open in OPFS go on taking writes and
// flushes, though nothing will ever read them. Only a look at the directory tells.

import type { MainStorage } from './storage.js';

const IDLE_LOOK_MS = 1_000;
/** A look that began this long before its commit ended is made again. */
const LOOK_LASTS_MS = 20;

/**
 * Calls `onCleared` once the data is gone. No commit that began after that ever returns, and nor does
 * the function that this gives.
 */
export function stopWhenCleared(storage: MainStorage, onCleared: () => void): () => Promise<void> {
  const { isCleared, store, stage, close } = storage;
  if (!isCleared) return async () => {};
  const look = async (): Promise<void> => {
    if (!(await isCleared().catch(() => false))) return;
    onCleared();
    await new Promise(() => {});
  };
  const lookAndRethrow = async (error: unknown): Promise<never> => {
    await look();
    throw error;
  };

  if (store) {
    // This storage refuses a commit by itself, but does not say why.
    storage.store = () => store().catch(lookAndRethrow);
  } else {
    // The browser answers while the commit is flushed, so that a write does not wait twice.
    let looking: Promise<void> | undefined;
    let lookedAt = 0;
    storage.beforeCommit = (): void => {
      looking = look();
      lookedAt = performance.now();
    };
    storage.store = () => (performance.now() - lookedAt < LOOK_LASTS_MS ? looking! : look());
    const timer = setInterval(() => void look(), IDLE_LOOK_MS);
    storage.close = (): void => {
      clearInterval(timer);
      close();
    };
  }
  storage.stage = async (file) => {
    const staged = await stage(file).catch(lookAndRethrow);
    const install = async (): Promise<void> => staged.install();
    return { ...staged, install: () => install().then(look, lookAndRethrow) };
  };
  return look;
}
