import { DatabaseError } from '../../src/contract/errors.js';
import type { WriteRequest } from '../../src/contract/protocol.js';
import { dropTriggersScript, triggerNames } from '../../src/contract/stored/search-index.js';
import type { Connection } from '../sqlite/connection.js';
import type { TransactionStack } from '../statements/transaction-stack.js';
import type { Writer } from '../statements/writer.js';
import type { WriteOptions } from '../statements/write-options.js';
import { FollowedIndexes, removalScript } from './followed-indexes.js';
import { attachedIndexes, tableNamed } from './stored-indexes.js';

interface Parts {
  connection: Connection;
  writer: Writer;
  stack: TransactionStack;
}

const MAY_CHANGE_SCHEMA = /\b(ALTER|CREATE|DROP)\b/i;

const followed = new WeakMap<Connection, FollowedIndexes>();

/** `Writer.apply`, but a write that changes the schema leaves each search index in step with its table. */
export function applyKeepingIndexes(
  parts: Parts,
  request: WriteRequest,
  options: WriteOptions,
  check?: () => void,
): unknown {
  const { connection, writer, stack } = parts;
  if (!mayChangeSchema(request)) return writer.apply(request, options, check);
  const indexes = followed.get(connection) ?? new FollowedIndexes(connection);
  followed.set(connection, indexes);
  const attached = indexes.note();
  const runOwn = (sql: string): void => runScript(parts, sql, options);

  const applyWithout = (detached: string[]): unknown => {
    try {
      return writer.apply(request, options, () => {
        if (stack.schemaChanged) indexes.repairs(detached).forEach(runOwn);
        check?.();
      });
    } catch (error) {
      // SQLite drops no column that a trigger names. The write is undone, and goes again without them.
      const blocker = attached.find((name) => !detached.includes(name) && isBlockedBy(name, error));
      if (blocker === undefined || !connection.inTransaction) throw error;
      const { depth } = stack;
      stack.savepoint();
      try {
        runOwn(dropTriggersScript(blocker));
        const result = applyWithout([...detached, blocker]);
        stack.releaseTo(depth);
        return result;
      } finally {
        stack.rollBackTo(depth);
      }
    }
  };
  return applyWithout([]);
}

/**
 * Triggers that outlive their index would fail every write to its table. They go only as the
 * transaction ends, since until then the application may drop them itself.
 */
export function removeDroppedIndexes(parts: Parts, options: WriteOptions): void {
  const { connection, stack } = parts;
  if (!stack.schemaChanged) return;
  for (const { name } of attachedIndexes(connection)) {
    if (!tableNamed(connection, name)) runScript(parts, removalScript(connection, name), options);
  }
}

/** It is not the application's statement, to be timed or traced, or to move `last_insert_rowid()`. */
function runScript({ connection, writer }: Parts, sql: string, options: WriteOptions): void {
  const own = { ...options, statementTimeoutMs: Infinity, onStatement: undefined };
  const { lastInsertRowId } = connection;
  writer.apply({ type: 'executeScript', sql }, own);
  connection.lastInsertRowId = lastInsertRowId;
}

function mayChangeSchema(request: WriteRequest): boolean {
  if (request.type === 'batch')
    return request.statements.some(({ sql }) => MAY_CHANGE_SCHEMA.test(sql));
  return MAY_CHANGE_SCHEMA.test(request.type === 'execute' ? request.statement.sql : request.sql);
}

function isBlockedBy(index: string, error: unknown): boolean {
  return (
    error instanceof DatabaseError &&
    triggerNames(index).some((name) => error.message.startsWith(`error in trigger ${name}`))
  );
}
