import { DatabaseError } from '../../src/contract/errors.js';
import type { PackedRows } from '../../src/contract/values/packed-rows.js';
import type { SqlValue } from '../../src/contract/values/value.js';
import type { Connection } from '../sqlite/connection.js';
import type { RowTables, ServedRow } from '../sqlite/row-tables.js';
import type { Limits, Runner } from '../statements/runner.js';
import type { StatementCache } from '../statements/statement-cache.js';
import { programOf } from '../tracking/bytecode.js';
import type { ChangedRows } from '../tracking/changed-rows.js';
import type { Tracker } from '../tracking/tracker.js';
import { rowsOf, type PackedRow } from './cells.js';
import { STEPS_PER_ROW } from './costs.js';
import { Doubt } from './doubt.js';
import { Program } from './program.js';

export interface UpkeepParts {
  connection: Connection;
  runner: Runner;
  tracker: Tracker;
  changedRows: ChangedRows;
  rowTables: RowTables;
  /** For the statements that upkeep makes. */
  probes: StatementCache;
}

export const TOO_COSTLY = 'Following the change would have cost more than a rerun.';

/** Runs the statements that are made from one query, with that query's parameters and limits. */
export class Prober {
  /** By their number. Binding the same array again costs nothing, and has nothing planned anew. */
  readonly #firstValues: SqlValue[][] = [];

  constructor(
    readonly parts: UpkeepParts,
    private readonly values: SqlValue[],
    private readonly limits: Limits,
  ) {}

  /** The name of a parameter of our own. They are numbered from 0, after the query's. */
  parameter(index: number): string {
    return `?${this.values.length + index + 1}`;
  }

  read(sql: string, own: readonly SqlValue[] = []): PackedRows {
    const { probes, runner } = this.parts;
    const { values, limits } = this;
    return probes.use(sql, (statement) => {
      const count = statement.parameters.length;
      const first = (this.#firstValues[Math.min(count, values.length)] ??= values.slice(0, count));
      statement.raw.bindMore(values.length, own.slice(0, Math.max(count - values.length, 0)));
      // There is room for the columns that are added to the result's own.
      const roomy = { ...limits, maxResultBytes: 4 * limits.maxResultBytes };
      return runner.read(statement, first, roomy).finish(statement.columns);
    });
  }

  /** Like `read`, but the work that each row will make counts towards the step limit. */
  probe(
    sql: string,
    own: readonly SqlValue[] = [],
    served: readonly ServedRow[] = [],
  ): PackedRow[] {
    const { connection, rowTables } = this.parts;
    rowTables.rows = served;
    try {
      const found = this.read(sql, own);
      connection.steps += found.count * STEPS_PER_ROW;
      if (connection.steps > connection.stepLimit) throw new Doubt(TOO_COSTLY);
      return rowsOf(found);
    } finally {
      rowTables.rows = [];
    }
  }

  /** The program of a statement that has just been read. Its parameters may have chosen it. */
  programAfter(sql: string): Program {
    const { probes, connection, tracker } = this.parts;
    return probes.use(sql, ({ raw }) => new Program(programOf(connection, raw), tracker.schema));
  }

  /** Undefined if SQLite refuses the text, as it does a name that no table in it has. */
  compile(sql: string): Program | undefined {
    const { connection, tracker } = this.parts;
    try {
      return new Program(programOf(connection, sql), tracker.schema);
    } catch (error) {
      if (error instanceof DatabaseError) return undefined;
      throw error;
    }
  }
}

/** Undefined if `work` was stopped for taking more steps. */
export function withinSteps<T>(
  connection: Connection,
  steps: number,
  work: () => T,
): T | undefined {
  connection.stepLimit = connection.steps + steps;
  try {
    return work();
  } catch (error) {
    if (error instanceof DatabaseError && connection.steps > connection.stepLimit) return undefined;
    throw error;
  } finally {
    connection.stepLimit = Infinity;
  }
}
