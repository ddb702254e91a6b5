import type { Lifecycle } from './lifecycle.js';

/**
 * `db.retry`. It resolves only once the database is open and answers. After a failure or a deletion
 * it opens again, and `setUp` then takes the place of the seed and the migrations.
 */
export function retry(life: Lifecycle, setUp?: () => Promise<void>): Promise<void> {
  const { state, error } = life.status.current;
  if (life.isClosed) return Promise.reject(life.admit());
  if (state === 'outdated') return Promise.reject(error);
  if (life.hasEnded) return life.reopen(setUp);
  life.transport?.tryAgain?.();
  if (state === 'opening' || !(error || life.transport?.isInDoubt)) return life.ready;
  return life.call({ type: 'finish' });
}
