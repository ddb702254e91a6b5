// What an open and an import do about search indexes.

import type { Transaction } from './database.js';
import type { Settings } from './options.js';
import type { Result } from '../contract/protocol.js';
import { indexOfMigration, type KnownIndex } from './known-indexes.js';

export function hasIndexes(settings: Settings): boolean {
  return latestIndexes(settings).length > 0;
}

/** Builds those that are due. With none, it only reads. */
export async function buildIndexes(
  tx: Transaction,
  settings: Settings,
  mayWrite: boolean,
): Promise<void> {
  for (const index of latestIndexes(settings)) {
    await index.setUp(tx, settings.searchIndexes.includes(index), mayWrite);
  }
}

/** Where the record does not reach, a moved migration cannot be proved. But an index can show one. */
export async function warnOfSkipped(
  tx: Transaction,
  settings: Settings,
  { userVersion = 0, applied = [] }: Result<'begin'>,
): Promise<void> {
  if (applied.length >= userVersion) return;
  for (const index of latestIndexes(settings)) {
    await index.warnIfSkipped(tx, settings.migrations ?? [], userVersion);
  }
}

/** For each name, the definition that counts. */
function latestIndexes({ migrations = [], searchIndexes }: Settings): KnownIndex[] {
  const all = [...migrations.flatMap((step) => indexOfMigration(step) ?? []), ...searchIndexes];
  return [...new Map(all.map((index) => [index.name, index])).values()];
}
