import { DatabaseError, historyConflictError } from '../../../src/contract/errors.js';
import type { Cell } from '../../../src/contract/history/cell.js';
import type { RowId } from '../../../src/contract/history/read-row.js';
import type { Values } from '../../../src/contract/history/stamps.js';
import { quoteIdentifier } from '../../../src/contract/values/identifier.js';
import type { Connection } from '../../sqlite/connection.js';
import type { StatementCache } from '../../statements/statement-cache.js';
import type { TransactionStack } from '../../statements/transaction-stack.js';
import type { Tracker } from '../../tracking/tracker.js';
import { runWithCells } from '../cells.js';
import type { RecordedSchema } from '../recorded-schema.js';
import { listOf, type Key, type RecordedTable } from '../recorded-table.js';
import type { StoredRow } from '../row-store.js';
import type { TouchedRows } from '../touched-rows.js';
import type { TriggerGuards, WriteEvent } from './trigger-guards.js';

/** Why a table does not take a row. */
export interface Misfit {
  reason: 'unique' | 'check';
  message: string;
}

export interface WriterParts {
  connection: Connection;
  statements: StatementCache;
  tracker: Tracker;
  stack: TransactionStack;
  touched: TouchedRows;
  guards: TriggerGuards;
}

/** Other errors are not the row's fault. A CHECK or an index that calls a function can give the last. */
const MISFIT = /^SQLITE_(CONSTRAINT|MISMATCH|TOOBIG|ERROR$)/;
const RIVALRY = /^SQLITE_CONSTRAINT_(UNIQUE|PRIMARYKEY|ROWID)$/;
/** Past so many rows, to track each costs more than to rerun the lookups of their tables. */
const MAX_TRACKED_WRITES = 200;

/**
 * Writes one row at a time, and only that row: nothing cascades, and what the application's triggers
 * write to recorded tables is skipped. Those changes are rows of their own.
 */
export class TableWriter {
  #isOpen = false;
  #writes = 0;
  readonly #reported = new Set<string>();
  readonly #inserts = new Map<RecordedTable, string>();

  constructor(
    private readonly parts: WriterParts,
    private readonly recorded: RecordedSchema,
  ) {}

  insert(row: StoredRow): Misfit | undefined {
    const table = this.#tableOf(row);
    let sql = this.#inserts.get(table);
    if (!sql) this.#inserts.set(table, (sql = insertSql(table, clauseFor(table))));
    const key: Cell[] = JSON.parse(row.key);
    if (this.recorded.hasTriggers || !table.keepsKey(key)) return this.#add(table, sql, row).misfit;
    const params = [...key, ...valuesIn(table, row)];
    return this.parts.touched.without(() => this.#attempt(table, 'INSERT', sql, params));
  }

  update(row: RowId, values: Values): Misfit | undefined {
    const table = this.#tableOf(row);
    const settings = [...values.keys()].map(
      (column, at) => `${quoteIdentifier(column)} = ?${table.key.length + at + 1}`,
    );
    const sql = `UPDATE ${clauseFor(table)} ${table.table.qualifiedName} SET ${settings.join()} WHERE ${table.whereKey}`;
    return this.#attempt(table, 'UPDATE', sql, [...JSON.parse(row.key), ...values.values()]);
  }

  delete(row: RowId): void {
    const table = this.#tableOf(row);
    const sql = `DELETE FROM ${table.table.qualifiedName} WHERE ${table.whereKey}`;
    const misfit = this.#attempt(table, 'DELETE', sql, JSON.parse(row.key));
    if (!misfit || !table.read(row.key)) return;
    throw historyConflictError(`a row of ${table.table.name} has to go, and ${misfit.message}`);
  }

  /** The rows that hold a unique value of one of these, whatever the index. It changes nothing. */
  rivalsOf(rows: StoredRow[]): RowId[] | Misfit {
    const { connection, tracker } = this.parts;
    const rivals: RowId[] = [];
    this.#open();
    // It may take its triggers off, which the rollback would undo behind its back.
    if (tracker.hasTriggers) tracker.suspend();
    connection.run('SAVEPOINT rivals');
    try {
      for (const row of rows) {
        const table = this.#tableOf(row);
        const { misfit, others } = this.#add(table, insertSql(table, 'OR REPLACE'), row);
        if (misfit) return misfit;
        for (const key of others) rivals.push({ table: table.name, key });
      }
      return rivals;
    } finally {
      if (connection.inTransaction) {
        connection.run('ROLLBACK TO rivals');
        connection.run('RELEASE rivals');
      }
    }
  }

  /** Puts the connection back as it was. */
  close(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    if (this.recorded.hasForeignKeys) this.parts.connection.enforceForeignKeys(true);
    this.parts.guards.remove();
  }

  #open(): void {
    if (this.#isOpen) return;
    const { connection, tracker, guards, touched } = this.parts;
    this.#isOpen = true;
    touched.take();
    if (this.recorded.hasForeignKeys) connection.enforceForeignKeys(false);
    if (!this.recorded.hasTriggers) return;
    tracker.suspend();
    guards.install(this.recorded.tables.values());
  }

  /** `others` are the rows that it replaced. */
  #add(table: RecordedTable, sql: string, row: StoredRow): { misfit?: Misfit; others: Key[] } {
    const key: Cell[] = JSON.parse(row.key);
    if (key.length !== table.key.length) return { misfit: WRONG_KEY, others: [] };
    this.#open();
    this.parts.touched.take();
    const misfit = this.#attempt(table, 'INSERT', sql, [...key, ...valuesIn(table, row)]);
    const touched = this.parts.touched.take().get(table) ?? new Set<Key>();
    if (!misfit && touched.delete(row.key)) return { others: [...touched] };
    // A column's affinity has changed the key, or a trigger has said FAIL when the row was in.
    for (const added of touched) this.delete({ table: table.name, key: added });
    return { misfit: misfit ?? WRONG_KEY, others: [] };
  }

  #attempt(
    table: RecordedTable,
    event: WriteEvent,
    sql: string,
    params: Cell[],
  ): Misfit | undefined {
    const { connection, statements, tracker, stack, guards } = this.parts;
    this.#open();
    if (++this.#writes > MAX_TRACKED_WRITES && tracker.hasTriggers) tracker.suspend();
    return statements.use(sql, (statement) => {
      let changes = 0;
      const run = (): void => {
        runWithCells(statement.raw, params);
        changes = connection.changes;
      };
      guards.admit(table, event);
      try {
        if (tracker.hasTriggers) tracker.record(statement, stack.report, run);
        else {
          // Untracked, each run would report the same. A trigger's FAIL keeps a row, so it comes first.
          if (!this.#reported.has(sql)) tracker.record(statement, stack.report, () => {});
          this.#reported.add(sql);
          run();
        }
      } catch (error) {
        tracker.recordFailure(statement);
        const isMisfit = error instanceof DatabaseError && MISFIT.test(error.code);
        if (!isMisfit || !connection.inTransaction) throw error;
        return { reason: RIVALRY.test(error.code) ? 'unique' : 'check', message: error.message };
      }
      return changes === 1 ? undefined : SKIPPED;
    });
  }

  #tableOf({ table }: RowId): RecordedTable {
    return this.recorded.tables.get(table)!;
  }
}

const WRONG_KEY: Misfit = { reason: 'check', message: 'its key does not fit the table' };
const SKIPPED: Misfit = { reason: 'check', message: 'a trigger has skipped it' };

function valuesIn({ columns }: RecordedTable, { state }: StoredRow): Cell[] {
  return columns.map(({ name }) => state.cells!.get(name)!.value);
}

/** A clause of the statement's would overrule those in triggers too, so it is given only where needed. */
function clauseFor({ table }: RecordedTable): string {
  return /\bON\s+CONFLICT\b/i.test(table.sql) ? 'OR ABORT' : '';
}

function insertSql({ table, key, columns }: RecordedTable, clause: string): string {
  const all = [...key, ...columns];
  return `INSERT ${clause} INTO ${table.qualifiedName} (${listOf(all)}) VALUES (${all.map(() => '?').join()})`;
}
