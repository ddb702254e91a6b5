import { knownIndexesOf, type DatabaseOptions } from '../../src/client/options.js';

/**
 * Options that give the same key can share a client, if their secrets are equal. Those must be in no
 * key, and functions differ with each render.
 */
export function keyOf(options: DatabaseOptions): string {
  const { name, storage, durability, readOnly, migrations } = options;
  const { statementCacheSize, statementTimeoutMs, maxResultBytes } = options;
  return JSON.stringify([
    [name, storage, durability, readOnly, migrations?.length, options.history],
    [statementCacheSize, statementTimeoutMs, maxResultBytes].map(String),
    knownIndexesOf(options.searchIndexes).map(({ definition }) => definition),
  ]);
}
