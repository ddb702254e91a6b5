import { DatabaseError } from '../../src/contract/errors.js';
import { dropTriggersScript, triggerNames } from '../../src/contract/stored/search-index.js';
import { quoteIdentifier } from '../../src/contract/values/identifier.js';
import type { Connection } from '../sqlite/connection.js';
import type { ChangeCounters } from '../statements/change-counters.js';
import type { SchemaKeeper } from '../statements/schema-keeper.js';
import type { TransactionStack } from '../statements/transaction-stack.js';
import type { Writer } from '../statements/writer.js';
import type { WriteOptions } from '../statements/write-options.js';
import { FollowedIndexes, removalScript } from './followed-indexes.js';
import { attachedIndexes, tableNamed } from './stored-indexes.js';

interface Parts {
  connection: Connection;
  writer: Writer;
  stack: TransactionStack;
  counters: ChangeCounters;
}

const followed = new WeakMap<Connection, FollowedIndexes>();

/** Drops what is left of each index whose FTS5 table is gone. */
export function removeDroppedIndexes(parts: Parts, options: WriteOptions): void {
  for (const name of droppedIndexes(parts.connection))
    runOwn(parts, removalScript(parts.connection, name), options);
}

/** Leaves each search index in step with its table, through one write that changes the schema. */
export class IndexKeeper implements SchemaKeeper {
  /** Null once the write has found that there is no index. */
  #indexes: FollowedIndexes | null | undefined;

  constructor(
    private readonly parts: Parts,
    private readonly options: WriteOptions,
  ) {}

  around<T>(change: () => T): T {
    if (this.#indexes === null) return change();
    const { connection } = this.parts;
    const isFirst = !this.#indexes;
    const indexes = (this.#indexes ??= followed.get(connection) ?? new FollowedIndexes(connection));
    followed.set(connection, indexes);
    const attached = indexes.note(isFirst);
    if (attached.length === 0 && indexes.isEmpty) {
      this.#indexes = null;
      return change();
    }
    const detached: string[] = [];
    const result = this.#unblocked(change, attached, detached);
    for (const script of indexes.repairs(detached)) this.#run(script);
    return result;
  }

  makeWay(error: unknown): boolean {
    if (!(error instanceof DatabaseError)) return false;
    const { connection } = this.parts;
    // A rebuild that puts the triggers back itself cannot know that we have done so.
    const trigger = /^trigger ["`'[]?(.+?)["`'\]]? already exists$/s.exec(error.message)?.[1];
    if (trigger && followed.get(connection)?.giveUp(trigger)) {
      this.#run(`DROP TRIGGER ${quoteIdentifier(trigger)}`);
      return true;
    }
    // Triggers that outlive their index stay until they fail a write: the application may yet drop them.
    const table = /^no such table: main\.(.+)$/s.exec(error.message)?.[1];
    if (!table || !droppedIndexes(connection).includes(table)) return false;
    this.#run(removalScript(connection, table));
    return true;
  }

  /** SQLite drops no column that a trigger names. The statement goes again without them. */
  #unblocked<T>(change: () => T, attached: string[], detached: string[]): T {
    const { connection, stack } = this.parts;
    const { depth } = stack;
    for (;;) {
      stack.savepoint();
      try {
        const result = change();
        stack.releaseTo(depth);
        return result;
      } catch (error) {
        stack.rollBackTo(depth);
        const blocker = attached.find(
          (name) => !detached.includes(name) && isBlockedBy(name, error),
        );
        if (blocker === undefined || !connection.inTransaction) throw error;
        this.#run(dropTriggersScript(blocker));
        detached.push(blocker);
      }
    }
  }

  #run(sql: string): void {
    runOwn(this.parts, sql, this.options);
  }
}

/** It is not the application's statement, to be timed, traced or counted, or to move `last_insert_rowid()`. */
function runOwn({ connection, writer, counters }: Parts, sql: string, options: WriteOptions): void {
  const own = { ...options, isOwn: true, statementTimeoutMs: Infinity, onStatement: undefined };
  const { lastInsertRowId } = connection;
  counters.hide(() => writer.apply({ type: 'executeScript', sql }, own));
  connection.lastInsertRowId = lastInsertRowId;
}

function droppedIndexes(connection: Connection): string[] {
  return attachedIndexes(connection).flatMap(({ name }) =>
    tableNamed(connection, name) ? [] : name,
  );
}

function isBlockedBy(index: string, error: unknown): boolean {
  return (
    error instanceof DatabaseError &&
    triggerNames(index).some((name) => error.message.startsWith(`error in trigger ${name}`))
  );
}
