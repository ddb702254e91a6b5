import { check } from '../../src/check.js';
import { warnOfUnknown } from '../../src/unknown-options.js';
import { exchange, mayWrite } from '../exchange.js';
import type { Offer, Outcome, SyncStore } from '../store.js';
import { driverOf, type PgliteLike, type PoolLike } from './drivers.js';
import { News } from './news.js';
import { cannotCreateError, CREATE_SCHEMA, isMissingTable } from './schema.js';
import { spaceTables } from './space-tables.js';
import { Turns } from './turns.js';

/** Keeps the synced rows in PostgreSQL, through a `Pool` of `pg` or a `PGlite`. It makes its tables on first use. */
export function postgresStore(
  database: PoolLike | PgliteLike,
  options: {
    /** False spares the connection that listens, where a pooler forbids that. Handlers then poll. Default: true. */
    listen?: boolean;
  } = {},
): SyncStore {
  const driver = driverOf(database);
  check(
    Object(options) === options,
    'The options of postgresStore are an object, such as { listen: false }.',
  );
  warnOfUnknown('postgresStore', options, ['listen']);
  const news = new News(driver, options.listen !== false);
  const turns = new Turns();
  let creating: Promise<unknown> | undefined;

  function attempt(space: string, offer: Offer): Promise<Outcome> {
    if (!mayWrite(offer)) return exchange(spaceTables(driver.query, space, false), offer);
    return turns.take(space, () =>
      driver.transaction((query) => exchange(spaceTables(query, space, true), offer)),
    );
  }

  function createTables(): Promise<unknown> {
    return (creating ??= driver
      .script(CREATE_SCHEMA)
      .catch((error) => Promise.reject(cannotCreateError(error)))
      .finally(() => (creating = undefined)));
  }

  return {
    async exchange(space, offer) {
      const outcome = await attempt(space, offer).catch(async (error) => {
        // Not only the first time, since a running server may be reset.
        if (!isMissingTable(error)) throw error;
        await createTables();
        return attempt(space, offer);
      });
      const { token } = outcome.cursor;
      if (mayWrite(offer) && token !== offer.cursor.token) await news.tell(space, token);
      return outcome;
    },
    waitForNews: (...wait) => news.wait(...wait),
  };
}
