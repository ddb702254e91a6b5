import { Lifecycle } from '../client/lifecycle.js';

/**
 * Runs `work`. If the database has failed, it runs it over a transport of its own, which takes the
 * database as it is: damaged, or not migrated. A database in memory is gone by then.
 */
export async function evenIfFailed<T>(
  life: Lifecycle,
  work: (life: Lifecycle) => Promise<T>,
): Promise<T> {
  try {
    return await work(life);
  } catch (error) {
    const hasFailed = life.status.current.state === 'failed' && error === life.admit();
    if (!hasFailed || life.settings.storage === 'memory') throw error;
  }
  const rescue = new Lifecycle(life.settings, true);
  try {
    return await work(rescue);
  } finally {
    await rescue.close();
  }
}
