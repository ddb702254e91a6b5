// Leases live here and not in component state, which StrictMode, hot reload and a child that
// suspends before the provider is mounted all throw away.

import type { Client } from '../../src/client/client.js';
import { isCorrectedBy } from '../../src/client/edited-migrations.js';
import type { DatabaseOptions } from '../../src/client/options.js';
import { IS_DEVELOPMENT } from '../bridge/development.js';
import { Lease } from './lease.js';
import { keyOf } from './options-key.js';

interface Entry {
  key: string;
  lease: Lease;
  /** The options of the provider that took it in this tick. */
  takenBy?: DatabaseOptions;
}

const entries = new Set<Entry>();

export function leaseFor(options: DatabaseOptions): Lease {
  // On a server, one request must share nothing with the next.
  if (typeof window === 'undefined') return new Lease(options);
  const key = keyOf(options);
  const entry =
    [...entries].find((known) => known.key === key && isFor(known, options)) ?? add(key, options);
  entry.takenBy = options;
  void Promise.resolve().then(() => (entry.takenBy = undefined));
  entry.lease.reserve(options);
  return entry.lease;
}

/** Keeps a provider's own client open, even after it has unmounted, until the result is called. */
export function holdOpen(client: Client): (() => void) | undefined {
  return [...entries].find(({ lease }) => lease.getClient() === client)?.lease.hold();
}

/** A database in memory belongs to one provider, so only a render that is retried gets it again. */
function isFor({ lease, takenBy }: Entry, options: DatabaseOptions): boolean {
  if (lease.isSpent || !lease.hasSecretOf(options)) return false;
  if (IS_DEVELOPMENT && isCorrectedBy(lease.getClient(), options.migrations)) return false;
  if (options.storage !== 'memory') return true;
  return takenBy ? takenBy === options : lease.awaitsProvider;
}

function add(key: string, options: DatabaseOptions): Entry {
  const entry: Entry = { key, lease: new Lease(options, () => entries.delete(entry)) };
  entries.add(entry);
  return entry;
}
