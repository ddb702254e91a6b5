import type { Transaction } from './database.js';

/** What an open needs of a search index. Its code comes with `ftsIndex`, so other pages are spared it. */
export interface KnownIndex {
  /** In lower case. */
  name: string;
  /** Differs with its table, and with each of its columns and options. */
  definition: string;
  /** Builds it if that is due, and otherwise only reads. `isDeclared` says that it is in `searchIndexes`. */
  setUp(tx: Transaction, isDeclared: boolean, mayWrite: boolean): Promise<void>;
  /** For a database whose record ends before `userVersion`: warns of signs that a migration never ran. */
  warnIfSkipped(
    tx: Transaction,
    migrations: readonly (string | object)[],
    userVersion: number,
  ): Promise<void>;
  /** What to say when its migration has moved within the list. */
  adviceOnMove: string;
  /** What to say when it was applied as migration `at`, and has left the list without keeping that place. */
  adviceOnGap(at: number): string;
}

/** Each index by its `migration`. */
export const knownIndexes = new WeakMap<object, KnownIndex>();

export function indexOfMigration(step: string | object): KnownIndex | undefined {
  return knownIndexes.get(step as object);
}
