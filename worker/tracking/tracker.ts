import type { Connection } from '../sqlite/connection.js';
import { conflictClausesOf } from './conflict-clauses.js';
import { PlainPlans } from './plain-plan.js';
import { ROWID, type TableKey } from './region.js';
import type { Report, TableChange } from './report.js';
import { Schema } from './schema.js';
import type { Table } from './table.js';
import { Triggers, type Sighting } from './triggers.js';
import type { TrackedStatement } from './tracked-statement.js';

/** Taking triggers off and on costs as much as ten writes. After so many in a commit, they stay off. */
const MAX_PLAIN_RUNS = 4;

/** The tables to track, each with the columns that lookups find its rows by. */
export type Interests = Map<TableKey, Set<string>>;

/**
 * Tells what each statement changed. Its write set says what it could have changed, and triggers
 * narrow that to what it did change. So a table without triggers is reported too widely, but never
 * missed: they can be taken off, or put on late, at any time.
 */
export class Tracker {
  readonly #triggers: Triggers;
  readonly #plainPlans: PlainPlans;
  #interests: Interests = new Map();
  #schema: Schema | undefined;
  #plainRuns = 0;
  #state: 'current' | 'behind' | 'suspended' = 'current';

  constructor(private readonly connection: Connection) {
    this.#triggers = new Triggers(connection);
    this.#plainPlans = new PlainPlans(connection, this.#triggers);
  }

  get schema(): Schema {
    return (this.#schema ??= new Schema(this.connection));
  }

  /** Whether `installTriggers` has anything to do. */
  get isBehind(): boolean {
    return this.#state !== 'current';
  }

  get hasTriggers(): boolean {
    return this.#triggers.tables.length > 0;
  }

  get trackedTables(): string[] {
    return [...this.#interests.keys()].flatMap((key) => this.schema.tables.get(key)?.name ?? []);
  }

  track(table: TableKey, keyColumn?: string): void {
    const columns = this.#interests.get(table);
    if (columns && (keyColumn === undefined || columns.has(keyColumn))) return;
    this.#interests.set(table, columns ?? new Set());
    if (keyColumn !== undefined) this.#interests.get(table)!.add(keyColumn);
    this.#fallBehind();
  }

  trackOnly(interests: Interests): void {
    this.#interests = interests;
    this.#fallBehind();
  }

  /** Brings the triggers in line with the interests. No transaction or cursor may be open. */
  installTriggers(): void {
    this.#plainRuns = 0;
    if (this.#state === 'current') return;
    if (this.#state === 'suspended') this.#triggers.removeAll();
    this.#state = 'current';
    for (const key of this.#triggers.tables) {
      if (!this.#interests.has(key)) this.#triggers.remove(key);
    }
    for (const [key, columns] of this.#interests) {
      const table = this.schema.tables.get(key);
      if (!table || !this.schema.takesTriggers(table)) continue;
      const installed = this.#triggers.keyColumnsOf(key);
      if (installed?.length === columns.size && installed.every((name) => columns.has(name))) {
        continue;
      }
      this.#triggers.install(table, [...columns]);
    }
  }

  /** Takes the triggers off until the next `installTriggers`, so they can be in no DDL's way. */
  suspend(): void {
    this.#state = 'suspended';
    this.#triggers.removeAll();
  }

  /** A rollback has brought back the triggers that were taken off since its savepoint. */
  noteRollBack(): void {
    if (this.#state === 'suspended') this.#triggers.removeAll();
  }

  forgetSchema(): void {
    this.#schema = undefined;
  }

  /** Has `run` run a statement as plain SQLite would, and adds to `report` what that changed. */
  record<T>(statement: TrackedStatement, report: Report, run: () => T): T {
    const tables = this.#tablesWithTriggers(statement);
    if (tables.length === 0 || !this.#plainPlans.isNeededBy(statement, tables, this.schema)) {
      const result = run();
      this.#record(statement, report, this.#triggers.takeSightings(), tables);
      return result;
    }
    if (++this.#plainRuns > MAX_PLAIN_RUNS) {
      this.suspend();
      return this.record(statement, report, run);
    }
    const before = this.connection.totalChanges;
    const result = this.#triggers.without(tables, run);
    // If no row has changed, that is just what the triggers would have seen.
    this.#record(statement, report, new Map(), this.connection.totalChanges > before ? [] : tables);
    return result;
  }

  /** Pass a report only if the statement's work is kept. The triggers may have missed some. */
  recordFailure(statement: TrackedStatement, report?: Report): void {
    this.#triggers.takeSightings();
    if (report) this.#record(statement, report);
  }

  /** Whether an insert that has failed on a foreign key got further than it would have unwatched. */
  hasDelayedRefusal(statement: TrackedStatement): boolean {
    const tables = this.#tablesWithTriggers(statement);
    return tables.length > 0 && this.#plainPlans.refusesOrphanEarly(statement, tables);
  }

  #tablesWithTriggers({ writeSet }: TrackedStatement): TableKey[] {
    return [...writeSet.tables.keys()].filter((key) => this.#triggers.keyColumnsOf(key));
  }

  #record(
    statement: TrackedStatement,
    report: Report,
    sightings?: Map<TableKey, Sighting>,
    sighted: TableKey[] = [],
  ): void {
    const { schema } = this;
    const { mayReplace } = conflictClausesOf(statement, schema);
    for (const [key, { columns, addsOrRemovesRows }] of statement.writeSet.tables) {
      const table = schema.tables.get(key);
      const reportedKey = schema.reportedKey(key);
      // An UPDATE can replace a row and then be skipped, so that no trigger fires at all.
      const hidesRows = !sightings || (mayReplace && columns.size > 0);
      if (!table || table.isVirtual || reportedKey !== key || hidesRows) {
        report.add(reportedKey, {});
      } else if (sighted.includes(key)) {
        const sighting = sightings.get(key);
        if (sighting) report.add(key, sightedChange(table, columns, sighting, mayReplace));
      } else {
        report.add(key, addsOrRemovesRows ? {} : { columns: table.changedBySetting(columns) });
      }
      // Nothing tells of a write to the sequence, not even that a row was inserted.
      if (addsOrRemovesRows && table?.mayAutoincrement) {
        report.add(`${table.database}.sqlite_sequence`, {});
      }
    }
  }

  #fallBehind(): void {
    if (this.#state === 'current') this.#state = 'behind';
  }
}

function sightedChange(
  table: Table,
  setColumns: ReadonlySet<string>,
  { addedOrRemovedRows, keys }: Sighting,
  mayReplace: boolean,
): TableChange {
  if (mayReplace) {
    // A row that was replaced unseen shares its rowid with a new one, or else nothing is known.
    const rowids = table.hasUniqueIndex ? undefined : keys?.get(ROWID);
    return { keys: rowids && new Map([[ROWID, rowids]]) };
  }
  return { keys, columns: addedOrRemovedRows ? undefined : table.changedBySetting(setColumns) };
}
