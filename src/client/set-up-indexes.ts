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

/**
 * Where the record does not reach, a moved migration cannot be proved. But an index that exists before
 * its migration has run is a strong sign of one, and so is one whose migration has left no gap.
 */
export async function warnOfSkipped(
  tx: Transaction,
  { migrations = [], searchIndexes }: Settings,
  { userVersion = 0, applied = [] }: Result<'begin'>,
): Promise<void> {
  if (applied.length >= userVersion) return;
  const names = migrations.map((step) => indexOfMigration(step)?.name);
  for (let at = userVersion; at < migrations.length; at++) {
    const index = indexOfMigration(migrations[at]!);
    if (index && names.indexOf(index.name) === at) await index.warnIfBuilt(tx, at, userVersion);
  }
  const had = migrations.slice(0, userVersion);
  if (had.length === 0 || had.some((step) => typeof step === 'string' && !step.trim())) return;
  for (const index of searchIndexes) {
    if (!names.includes(index.name)) await index.warnIfMigrated(tx, userVersion);
  }
}

/** For each name, the definition that counts. */
function latestIndexes({ migrations = [], searchIndexes }: Settings): KnownIndex[] {
  const all = [...migrations.flatMap((step) => indexOfMigration(step) ?? []), ...searchIndexes];
  return [...new Map(all.map((index) => [index.name, index])).values()];
}
