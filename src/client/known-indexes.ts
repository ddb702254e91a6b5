import type { Transaction } from './database.js';

/** What an open needs of a search index. Its code comes with `ftsIndex`, so other pages are spared it. */
export interface KnownIndex {
  /** In lower case. */
  name: string;
  /** Differs with its table, and with each of its columns and options. */
  definition: string;
  exists(tx: Transaction): Promise<boolean>;
  /**
   * Whether it must be built, and can be. One of `searchIndexes` must match its definition. One that
   * a migration made is left as later migrations left it, unless a rebuild of its table has stopped it.
   */
  isDue(tx: Transaction, isDeclared: boolean): Promise<boolean>;
  build(tx: Transaction): Promise<void>;
}

/** Each index by its `migration`. */
export const knownIndexes = new WeakMap<object, KnownIndex>();

export function indexOfMigration(step: string | object): KnownIndex | undefined {
  return knownIndexes.get(step as object);
}
