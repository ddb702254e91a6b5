// What an open and an import need of search indexes. The code comes with `ftsIndex`, so other pages
// are spared it.

import type { Result } from '../contract/protocol.js';
import type { Transaction } from './database.js';

export interface KnownIndex {
  /** In lower case. */
  name: string;
  /** Differs with its table, and with each of its columns and options. */
  definition: string;
  /** All the indexes of a client that has this one. */
  setOf(sources: IndexSources): IndexSet;
}

/** The settings that may hold indexes. */
interface IndexSources {
  migrations?: readonly (string | object)[];
  searchIndexes: readonly KnownIndex[];
}

type Work = (tx: Transaction, begun: Result<'begin'>) => Promise<void>;

export interface IndexSet {
  /** The last step of an open. `run` gives it a transaction. */
  setUp(run: (work: Work) => Promise<void>, mayWrite: boolean): Promise<void>;
  /** Builds those that are due. With none, it only reads. */
  build(tx: Transaction, mayWrite: boolean): Promise<void>;
  /** Where the record does not reach, a moved migration cannot be proved. But an index can show one. */
  warnOfSkipped: Work;
  /** What to add when `migrations[at]` has moved within the list. */
  adviceOnMove(at: number): string;
  /** Defined if `applied[at]` is now in `searchIndexes`: what to say if its place was not kept. */
  adviceOnGap(applied: string[], at: number): string | undefined;
  /** Defined if the list is too short only because indexes have left its end, which no reload would mend. */
  adviceOnEnd(applied: string[] | undefined, userVersion: number): string | undefined;
}

/** Each index by its `migration`. */
export const knownIndexes = new WeakMap<object, KnownIndex>();

export function indexOfMigration(step: string | object): KnownIndex | undefined {
  return knownIndexes.get(step as object);
}

/** Undefined for a client that has none. */
export function indexesOf(sources: IndexSources): IndexSet | undefined {
  const index = sources.searchIndexes[0] ?? sources.migrations?.map(indexOfMigration).find(Boolean);
  return index?.setOf(sources);
}
