import { DatabaseError } from '../../src/contract/errors.js';
import { foldName, quoteIdentifier } from '../../src/contract/values/identifier.js';
import {
  dropTriggersScript,
  indexScript,
  RIVALS_DEFINITION,
  triggerNames,
} from '../../src/contract/stored/search-index.js';
import type { Connection } from '../sqlite/connection.js';
import {
  attachedIndexes,
  indexableColumns,
  isRebuilt,
  tableAt,
  tableNamed,
  uniqueKeys,
  type AttachedIndex,
  type StoredTable,
} from './stored-indexes.js';

/** An index as it last was with its triggers. */
interface Followed extends AttachedIndex {
  definition: string;
  tableRow: number;
  keys: string;
  /** What its table was called before: some rebuilds begin by renaming the old table. */
  formerNames: string[];
  /** Those of them that it had during the write that is under way. */
  recentNames: string[];
  /** It had its triggers before the statement that is under way. */
  wasAttached: boolean;
}

/**
 * Dropping a table drops its triggers, and with them all that ties an index to it. So this notes the
 * indexes before each statement that changes the schema, and says afterwards what they need.
 */
export class FollowedIndexes {
  readonly #indexes = new Map<string, Followed>();
  /** The triggers that repairs have made. */
  readonly #restored = new Set<string>();

  constructor(private readonly connection: Connection) {}

  get isEmpty(): boolean {
    return this.#indexes.size === 0;
  }

  /**
   * Notes the indexes that have their triggers, and gives their names. One that a write makes, as a
   * dump does, is not whole before that write ends, and is followed from the next.
   */
  note(isFirstOfWrite: boolean): string[] {
    const { connection } = this;
    for (const index of this.#indexes.values()) index.wasAttached = false;
    const attached = attachedIndexes(connection);
    for (const index of attached) {
      const definition = tableNamed(connection, index.name)?.sql;
      const table = tableNamed(connection, index.table);
      const known = this.#indexes.get(index.name);
      if (!definition || !table || !(known || isFirstOfWrite)) continue;
      this.#indexes.set(index.name, {
        ...index,
        definition,
        tableRow: table.row,
        keys: this.#keysOf(index.table),
        formerNames: known ? [...new Set([known.table, ...known.formerNames])] : [],
        recentNames:
          known && !isFirstOfWrite ? [...new Set([known.table, ...known.recentNames])] : [],
        wasAttached: true,
      });
    }
    return attached.map(({ name }) => name);
  }

  /** The scripts that bring the indexes in step again. We took the triggers of `detached` off ourselves. */
  repairs(detached: readonly string[]): string[] {
    const { connection } = this;
    const attached = attachedIndexes(connection);
    const removals = detached.flatMap((name) =>
      tableNamed(connection, name) ? [] : removalScript(connection, name),
    );
    const repairs = [...this.#indexes.values()].flatMap((index) => {
      if (tableNamed(connection, index.name)?.sql !== index.definition) {
        this.#indexes.delete(index.name);
        return [];
      }
      const now = attached.find(({ name }) => name === index.name);
      const isDetached = detached.includes(index.name);
      return (now ? this.#repairAttached(index, now) : this.#repairLoose(index, isDetached)) ?? [];
    });
    return [...removals, ...repairs];
  }

  /** Whether a repair made this trigger, which the application may then replace, once. */
  giveUp(trigger: string): boolean {
    return this.#restored.delete(trigger);
  }

  #repairAttached(index: Followed, now: AttachedIndex): string | undefined {
    const { connection } = this;
    // The old table was renamed and kept, and a new one has its name.
    const successor = index.recentNames.find((name) => {
      if (foldName(name) === foldName(now.table) || !isRebuilt(connection, name, index.name))
        return false;
      const columns = indexableColumns(connection, name);
      return index.sources.every((source) => source === null || columns?.has(foldName(source)));
    });
    if (successor) return this.#rebuild(index, successor);
    const isStale =
      isRebuilt(connection, now.table, index.name) ||
      this.#keysOf(now.table) !== index.keys ||
      this.#sourcesIn(now.table, now)?.some((source, at) => source !== now.sources[at]);
    return isStale ? this.#rebuild({ ...index, ...now }, now.table) : undefined;
  }

  #repairLoose(index: Followed, isDetached: boolean): string | undefined {
    const { connection } = this;
    const isNew = ({ name }: StoredTable): boolean => isRebuilt(connection, name, index.name);
    const table =
      tableNamed(connection, index.table) ??
      (isDetached ? tableAt(connection, index.tableRow) : undefined) ??
      index.formerNames.flatMap((name) => tableNamed(connection, name) ?? []).find(isNew);
    if (!table) return this.#emptying(index);
    if (isDetached || table.row !== index.tableRow || (!index.wasAttached && isNew(table)))
      return this.#rebuild(index, table.name);
    // The same table: the application has dropped the triggers, and means it.
    this.#indexes.delete(index.name);
    return undefined;
  }

  #rebuild(index: Followed, table: string): string | undefined {
    const sources = this.#sourcesIn(table, index);
    if (!sources) return this.#emptying(index);
    if (!ownsRivals(this.connection, index.name)) {
      throw new DatabaseError(
        'INVALID_ARGUMENT',
        `The search index ${index.name} must be built again, and needs the name ${index.name}_rivals. Rename that table.`,
      );
    }
    for (const trigger of triggerNames(index.name)) this.#restored.add(trigger);
    return indexScript({ ...index, table, sources, keys: uniqueKeys(this.connection, table) });
  }

  /** With no table to follow, it must not go on finding the rows of the old one. */
  #emptying({ name, wasAttached }: Followed): string | undefined {
    return wasAttached ? `DELETE FROM main.${quoteIdentifier(name)}` : undefined;
  }

  /** A column that the table has lost stays in the index, empty, so that the others keep their places. */
  #sourcesIn(table: string, { columns, sources }: AttachedIndex): (string | null)[] | undefined {
    const present = indexableColumns(this.connection, table);
    return (
      present &&
      columns.map(
        (column, at) =>
          [sources[at], column].find((name) => name && present.has(foldName(name))) ?? null,
      )
    );
  }

  #keysOf(table: string): string {
    return JSON.stringify(uniqueKeys(this.connection, table));
  }
}

/** Drops what is left of an index whose FTS5 table is gone. */
export function removalScript(connection: Connection, index: string): string {
  const rivals = `DROP TABLE IF EXISTS main.${quoteIdentifier(`${index}_rivals`)};`;
  return dropTriggersScript(index) + (ownsRivals(connection, index) ? rivals : '');
}

function ownsRivals(connection: Connection, index: string): boolean {
  const rivals = tableNamed(connection, `${index}_rivals`);
  return !rivals || RIVALS_DEFINITION.test(rivals.sql);
}
