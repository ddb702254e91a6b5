import { DatabaseError, noHistoryError } from '../../src/contract/errors.js';
import { HISTORY_TABLES } from '../../src/contract/history/tables.js';
import { foldName } from '../../src/contract/values/identifier.js';
import type { Connection } from '../sqlite/connection.js';
import type { ChangeCounters } from '../statements/change-counters.js';
import type { StatementCache } from '../statements/statement-cache.js';
import type { TransactionStack } from '../statements/transaction-stack.js';
import { isDamage } from '../storage/damage.js';
import type { Tracker } from '../tracking/tracker.js';
import { capture } from './capture.js';
import type { Context } from './context.js';
import { prepareOwnTables } from './imported-file.js';
import { isKeyTaken, skippingKnownKeys } from './known-keys.js';
import { createOwnTables } from './own-tables.js';
import { TableWriter, type WriterParts } from './placing/table-writer.js';
import { TriggerGuards } from './placing/trigger-guards.js';
import { Reconciling, type Cause } from './reconcile.js';
import { notRecordableError, RecordedSchema, whyNotRecordable } from './recorded-schema.js';
import type { RecordedTable } from './recorded-table.js';
import { RowStore } from './row-store.js';
import { StepWriter, type Owner } from './steps.js';
import { beginSyncing, readSyncState } from './sync/sync-state.js';
import { hasList, readList } from './table-list.js';
import { TouchedRows } from './touched-rows.js';

const STATEMENT_CACHE_SIZE = 256;

/** Whose undo a write belongs to, and the name by which it joins the step before. */
export interface StepOptions {
  owner: Owner;
  name?: string;
}

/** The door to history. In a database without it, each method costs one look at the schema. */
export class History {
  readonly #parts: WriterParts;
  #recorded: RecordedSchema | undefined;

  constructor(
    connection: Connection,
    cache: StatementCache,
    tracker: Tracker,
    stack: TransactionStack,
    private readonly counters: ChangeCounters,
  ) {
    const statements = cache.branch(STATEMENT_CACHE_SIZE);
    const [touched, guards] = [new TouchedRows(connection), new TriggerGuards(connection)];
    this.#parts = { connection, statements, tracker, stack, touched, guards };
  }

  get isOn(): boolean {
    return hasList(this.#parts.tracker.schema);
  }

  get tableNames(): string[] {
    return this.isOn ? [...readList(this.#parts.connection).keys()] : [];
  }

  /** Comes before the first statement of a call that may write. */
  beginWrite(): void {
    const { touched } = this.#parts;
    if (!this.isOn) {
      if (this.#recorded) touched.watch(new Map());
      return void (this.#recorded = undefined);
    }
    this.#current();
    touched.take();
    touched.hasMissed = false;
  }

  /**
   * Comes after its last, in the same transaction. If this throws, the call must be rolled back.
   * `asked` are the tables that its client names, one of which it may have made anew.
   */
  endWrite(step: StepOptions | undefined, asked?: readonly string[]): void {
    if (!this.#recorded) return;
    const { connection, tracker, touched } = this.#parts;
    const { schema, version } = this.#recorded;
    const isReshaped =
      schema !== tracker.schema && version !== connection.pragma('main.schema_version');
    if (isReshaped || touched.hasMissed)
      return this.#reconcile({ kind: 'write' }, namesIn(asked), step);
    if (schema !== tracker.schema) this.#recorded.lookForTriggers();
    const rows = touched.take();
    if (rows.size > 0) this.#work((context) => capture(context, rows, stepOf(context, step)));
  }

  /**
   * Runs a write of a migration. A row that it adds may be here already, from a device that has had
   * that migration. Then the row that is here stands, and the write goes again without it.
   */
  migrate<T>(write: () => T): T {
    try {
      return write();
    } catch (error) {
      const { connection, stack } = this.#parts;
      if (!isKeyTaken(error) || !this.#recorded || !connection.inTransaction) throw error;
      if (!new RowStore(connection, stack).hasExchanged) throw error;
      return skippingKnownKeys(connection, stack, [...this.#describe().tables.values()], write);
    }
  }

  /** Takes the place of `endWrite`. */
  endMigration(version: number, isLast: boolean): void {
    if (this.#recorded) this.#reconcile({ kind: 'migration', version, isLast });
  }

  /** Which of these are not recorded yet. It throws if one cannot be. */
  unrecorded(asked: unknown): string[] {
    const names = namesIn(asked);
    const { tracker } = this.#parts;
    for (const name of names) {
      const why = whyNotRecordable(tracker.schema, name);
      if (why) throw notRecordableError(name, why);
    }
    const known = this.tableNames;
    const added = names.filter((name) => !known.includes(foldName(name)));
    if (known.length + added.length === 0) return [];
    const { refusal } = added.length > 0 ? this.#describe(added) : this.#current();
    if (refusal) throw refusal;
    return added;
  }

  /** Records these tables too, with the rows that they have. */
  record(names: string[]): void {
    const { connection, stack } = this.#parts;
    const rewind = this.counters.mark();
    stack.changeSchema(() => createOwnTables(connection));
    rewind();
    this.#reconcile({ kind: 'migration', version: 0, isLast: true }, names, undefined, () => false);
  }

  /** For a staged file, before its migrations. */
  adoptFile(): void {
    if (!this.isOn) return;
    const { connection, stack } = this.#parts;
    stack.changeSchema(() => prepareOwnTables(connection));
    this.#reconcile({ kind: 'file' }, [], undefined, () => true);
  }

  /**
   * For a staged file, after them: it records what the database that it replaces does, where it can,
   * and belongs to the same space, unless it is to be a new database. An import is the cure for damage,
   * so it does without what the old one can no longer tell.
   */
  takeOver(old: History, asked: unknown, isReset = false): void {
    const { connection, tracker } = this.#parts;
    const known = unlessDamaged(() => old.tableNames) ?? [];
    const names = this.unrecorded([
      ...namesIn(asked),
      ...known.filter((name) => !whyNotRecordable(tracker.schema, name)),
    ]);
    if (names.length > 0) this.record(names);
    if (!this.isOn || !old.isOn) return;
    const oldStore = unlessDamaged(() => new RowStore(old.#parts.connection, old.#parts.stack));
    const state = unlessDamaged(() => readSyncState(old.#parts.connection));
    if (oldStore?.hasExchanged ?? state?.space)
      connection.runOnce(`UPDATE main.${HISTORY_TABLES.settings} SET has_exchanged = 1`);
    if (state && !isReset) beginSyncing(connection, state.space);
  }

  /** Runs one of history's own calls, in the open transaction. */
  async run<T>(work: (context: Context) => T | Promise<T>): Promise<T> {
    this.beginWrite();
    if (!this.#recorded) throw noHistoryError();
    if (this.#recorded.refusal) throw this.#recorded.refusal;
    const [context, end] = this.#begin();
    try {
      return await work(context);
    } finally {
      end();
    }
  }

  #reconcile(
    cause: Cause,
    added: string[] = [],
    step?: StepOptions,
    mayDiffer = ({ table }: RecordedTable): boolean =>
      this.#parts.stack.report.tables.has(table.key),
  ): void {
    const { touched } = this.#parts;
    // With the rows that nothing reports, such as those that a DROP TABLE has cascaded to.
    const seen = new Set([...touched.take().keys()].map(({ name }) => name));
    this.#load(added);
    try {
      this.#work((context) => {
        const reconciling = new Reconciling(context, cause);
        const edits = reconciling.compare((table) => seen.has(table.name) || mayDiffer(table));
        capture(context, edits, stepOf(context, step));
        reconciling.place();
      });
    } finally {
      // A rollback may yet take the list back.
      this.#parts.tracker.forgetSchema();
    }
  }

  /** The recorded tables as they are now, with these. */
  #describe(added: string[] = []): RecordedSchema {
    const { connection, statements, tracker } = this.#parts;
    const names = [...this.tableNames, ...added];
    return new RecordedSchema(connection, statements, tracker.schema, names);
  }

  #load(added?: string[]): RecordedSchema {
    this.#recorded = this.#describe(added);
    this.#parts.touched.watch(this.#recorded.tables);
    return this.#recorded;
  }

  /** Not between `beginWrite` and `endWrite`, which must see that the schema has changed. */
  #current(): RecordedSchema {
    return this.#recorded?.schema === this.#parts.tracker.schema ? this.#recorded : this.#load();
  }

  #work(work: (context: Context) => void): void {
    const [context, end] = this.#begin();
    try {
      work(context);
    } finally {
      end();
    }
  }

  /** After `end`, our writes do not show in `changes()` or `last_insert_rowid()`. */
  #begin(): [context: Context, end: () => void] {
    const { connection, stack } = this.#parts;
    const recorded = this.#recorded!;
    const rewind = this.counters.mark();
    const store = new RowStore(connection, stack);
    const writer = new TableWriter(this.#parts, recorded);
    const end = (): void => {
      writer.close();
      rewind();
    };
    return [{ connection, stack, recorded, store, writer }, end];
  }
}

function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!isDamage(error)) throw error;
    return undefined;
  }
}

function namesIn(option: unknown): string[] {
  const names = option ?? [];
  if (Array.isArray(names) && Array.from(names).every((name) => typeof name === 'string'))
    return names;
  throw new DatabaseError(
    'INVALID_ARGUMENT',
    "history must be an array of table names, such as ['notes'].",
  );
}

export function stepOf(context: Context, options: StepOptions | undefined): StepWriter | undefined {
  return options && new StepWriter(context, options.owner, options.name);
}
