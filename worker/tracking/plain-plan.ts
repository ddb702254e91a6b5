// A trigger, even one that does nothing, makes SQLite gather the rows of an INSERT or an UPDATE before
// it writes the first, and then update in the order of the rowids. Most statements cannot tell. Those
// that can are run with our triggers off, so that no write depends on what is being watched.

import type { Connection } from '../sqlite/connection.js';
import { programOf, type Instruction } from './bytecode.js';
import { conflictClausesOf, textsOf } from './conflict-clauses.js';
import type { TableKey } from './region.js';
import type { Schema } from './schema.js';
import type { Triggers } from './triggers.js';
import type { TrackedStatement } from './tracked-statement.js';

/** `x IN table` is a subquery without the word. */
const HAS_SUBQUERY = /\bSELECT\b|\bIN\b(?!\s*\()/i;
const SQLITE_CONSTRAINT_FOREIGNKEY = 787;

/** Finds the statements that our triggers would make end otherwise than in plain SQLite. */
export class PlainPlans {
  readonly #verdicts = new WeakMap<TrackedStatement, { tables: string; needsPlainPlan: boolean }>();

  constructor(
    private readonly connection: Connection,
    private readonly triggers: Triggers,
  ) {}

  /** `tables` are those that it writes and that have triggers. A savepoint must be open. */
  isNeededBy(statement: TrackedStatement, tables: TableKey[], schema: Schema): boolean {
    let verdict = this.#verdicts.get(statement);
    if (verdict?.tables !== tables.join()) {
      verdict = { tables: tables.join(), needsPlainPlan: this.#judge(statement, tables, schema) };
      this.#verdicts.set(statement, verdict);
    }
    return verdict.needsPlainPlan;
  }

  /** A lone row without a parent is refused before it is inserted, but with a trigger only after. */
  refusesOrphanEarly({ raw }: TrackedStatement, tables: TableKey[]): boolean {
    return this.triggers
      .without(tables, () => programOf(this.connection, raw.sql))
      .some(({ opcode, p1 }) => opcode === 'Halt' && p1 === SQLITE_CONSTRAINT_FOREIGNKEY);
  }

  #judge(statement: TrackedStatement, tables: TableKey[], schema: Schema): boolean {
    const { writeSet, raw } = statement;
    const seesEarlierRows =
      [...writeSet.functions].some((name) => this.connection.statefulFunctions.has(name)) ||
      textsOf(statement, schema).statements.some((text) => HAS_SUBQUERY.test(text)) ||
      conflictClausesOf(statement, schema).mayFail ||
      tables.some((key) =>
        schema.tables.get(key)!.mayMeetRivals(writeSet.tables.get(key)!.columns),
      );
    if (!seesEarlierRows) return false;

    const watched = programOf(this.connection, raw.sql);
    if (gatheringsOf(watched) === 0) return false;
    const plain = this.triggers.without(tables, () => programOf(this.connection, raw.sql));
    return gatheringsOf(plain) !== gatheringsOf(watched);
  }
}

function gatheringsOf(program: Instruction[]): number {
  return program.filter(({ opcode }) => opcode === 'OpenEphemeral').length;
}
