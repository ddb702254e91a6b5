import { knownIndexesOf, type DatabaseOptions } from '../../src/client/options.js';

/** Options that give the same key can share a client. Functions differ with each render. */
export function keyOf(options: DatabaseOptions): string {
  const { name, storage, durability, readOnly, migrations } = options;
  const { statementCacheSize, statementTimeoutMs, maxResultBytes } = options;
  return JSON.stringify([
    [name, storage, durability, readOnly, migrations?.length],
    [statementCacheSize, statementTimeoutMs, maxResultBytes].map(String),
    knownIndexesOf(options.searchIndexes).map(({ definition }) => definition),
  ]);
}
