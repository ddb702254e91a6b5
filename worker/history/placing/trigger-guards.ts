import { quoteIdentifier } from '../../../src/contract/values/identifier.js';
import type { Connection } from '../../sqlite/connection.js';
import { defineFunction } from '../../sqlite/functions.js';
import { RESERVED_PREFIX } from '../../tracking/reserved-names.js';
import type { RecordedTable } from '../recorded-table.js';

const EVENTS = ['INSERT', 'UPDATE', 'DELETE'] as const;
export type WriteEvent = (typeof EVENTS)[number];

const IS_ADMITTED = `${RESERVED_PREFIX}is_admitted`;

/** TEMP triggers, which fire before the application's, and skip every write but the one that is admitted. */
export class TriggerGuards {
  #guards: { table: RecordedTable; event: WriteEvent }[] = [];
  #admitted: { table: RecordedTable; event: WriteEvent } | undefined;
  #isDefined = false;

  constructor(private readonly connection: Connection) {}

  /** The tracker must be suspended, and stay so: it would remove them with its own. */
  install(tables: Iterable<RecordedTable>): void {
    if (!this.#isDefined)
      defineFunction(this.connection, { name: IS_ADMITTED, arity: 1 }, (args) =>
        this.#takeAdmission(args.value(0) as number),
      );
    this.#isDefined = true;
    this.#guards = [...tables].flatMap((table) => EVENTS.map((event) => ({ table, event })));
    this.#guards.forEach(({ table, event }, id) =>
      this.connection.runOnce(
        `CREATE TEMP TRIGGER ${nameOf(id)} BEFORE ${event} ON ${table.table.qualifiedName}
         WHEN NOT ${IS_ADMITTED}(${id}) BEGIN SELECT RAISE(IGNORE); END`,
      ),
    );
  }

  /** Lets the next write of this kind through. */
  admit(table: RecordedTable, event: WriteEvent): void {
    if (this.#guards.length > 0) this.#admitted = { table, event };
  }

  remove(): void {
    for (const id of this.#guards.splice(0).keys())
      this.connection.runOnce(`DROP TRIGGER IF EXISTS temp.${nameOf(id)}`);
  }

  #takeAdmission(id: number): boolean {
    const [guard, admitted] = [this.#guards[id], this.#admitted];
    if (!admitted || guard?.table !== admitted.table || guard.event !== admitted.event)
      return false;
    this.#admitted = undefined;
    return true;
  }
}

function nameOf(id: number): string {
  return quoteIdentifier(`${RESERVED_PREFIX}guard_${id}`);
}
