// The door of this room: one live query's upkeep, and when it gives way to a rerun.

import { DatabaseError } from '../../src/contract/errors.js';
import type { UpkeepInfo } from '../../src/contract/values/inspection.js';
import {
  TAG_INT32,
  type PackedRows,
  type RowPatch,
} from '../../src/contract/values/packed-rows.js';
import type { SqlValue } from '../../src/contract/values/value.js';
import type { Compiled } from '../statements/compile.js';
import type { Limits } from '../statements/runner.js';
import { EVERYTHING, type Region } from '../tracking/region.js';
import { touchesColumns, type Report } from '../tracking/report.js';
import { valueAt } from './cells.js';
import { BUDGET_SHARE, COSTLY_STEPS, ROWS_COUNTED_PER_STEP, STEPS_PER_CHANGE } from './costs.js';
import { Doubt } from './doubt.js';
import type { Change, Kept } from './plan.js';
import { planQuery, type Planned } from './plan-query.js';
import { TOO_COSTLY, withinSteps, type UpkeepParts } from './prober.js';

/** Enough for SQLite to have planned the query, whatever counts as costly. */
const MIN_TRIAL_STEPS = 1_000;
const MAX_PLAIN_RUNS = 16;
/** What a query may hold, however small its result. */
const FREE_BYTES = 2 * 1024 * 1024;

export class Upkeep {
  #planned: Planned | undefined;
  #kept: Kept | undefined;
  #isRefused = false;
  #reason: string | undefined;
  #count = 0;
  #budget = 0;
  #unwatch: (() => void)[] = [];
  /** The commits in a row that it could not follow. */
  #misses = 0;
  /** Loading costs more than a rerun, so where it has not paid, so many plain runs come first. */
  #plainRuns = 0;

  constructor(
    private readonly parts: UpkeepParts,
    private readonly limits: Limits,
    /** Why the query must always be rerun, if its caller knows that. */
    private readonly barredBy?: string,
  ) {
    this.reset();
  }

  get info(): UpkeepInfo {
    return { isKeptUp: this.#kept !== undefined, reason: this.#reason, count: this.#count };
  }

  /** The result that the page has, while this holds it. */
  get rows(): { readonly result: PackedRows; readonly count: number } | undefined {
    return this.#kept?.rows;
  }

  /** Runs the query in full. If that is costly, it does so in a way that lets it follow changes. */
  read(statement: Compiled, values: SqlValue[]): PackedRows {
    const { connection, runner } = this.parts;
    const run = (): PackedRows =>
      runner.read(statement, values, this.limits).lend(statement.columns);
    this.#kept = undefined;
    if (this.#isRefused || this.#plainRuns > 0) {
      this.#plainRuns = Math.max(this.#plainRuns - 1, 0);
      return run();
    }
    if (!this.#planned) {
      const start = connection.steps;
      const rows = withinSteps(connection, Math.max(COSTLY_STEPS, MIN_TRIAL_STEPS), run);
      if (rows && connection.steps - start + stepsToCount(statement, rows) < COSTLY_STEPS) {
        this.#reason = 'A rerun is cheap.';
        return rows;
      }
    }
    try {
      return this.#load(statement, values) ?? run();
    } catch (error) {
      const reason = reasonOf(error);
      // Whether an error is the query's own, it will tell. Only a timeout would cost as much again.
      const mayPass = error instanceof DatabaseError && error.code !== 'STATEMENT_TIMEOUT';
      if (mayPass) this.#miss(reason, 2);
      else this.#refuse(reason);
      return run();
    }
  }

  /** Undefined if the query must run. There is no patch where its result stays the same. */
  follow(report: Report, region: Region): { patch?: RowPatch } | undefined {
    if (!this.#planned || region === EVERYTHING) return undefined;
    let changes: Change[] | undefined;
    try {
      // After a load that failed, nothing is watched.
      if (this.#unwatch.length === 0) return undefined;
      changes = this.#changesIn(report, region);
      const kept = this.#kept;
      if (!kept) return undefined;
      const rowCount = changes.reduce((sum, { rows }) => sum + rows.size, 0);
      const steps = this.#budget - rowCount * STEPS_PER_CHANGE;
      if (!withinSteps(this.parts.connection, steps, () => (kept.apply(changes!), true))) {
        throw new Doubt(TOO_COSTLY);
      }
      const patch = kept.rows.patch(this.limits.maxResultBytes);
      this.#count++;
      this.#misses = 0;
      return { patch };
    } catch (error) {
      this.#miss(reasonOf(error));
      // What was seen at no cost says nothing of the next commit, which may be a single edit.
      if (!changes) this.#plainRuns = Math.min(this.#plainRuns, 1);
      return undefined;
    }
  }

  /** The page has been sent an error in their place. */
  dropRows(): void {
    this.#kept = undefined;
  }

  /** Forgets all that it knows, as when the schema has changed or the query has ended. */
  reset(): void {
    this.#watch([]);
    this.#planned = this.#kept = undefined;
    this.#reason = this.barredBy;
    this.#isRefused = this.barredBy !== undefined;
    this.#misses = this.#plainRuns = 0;
  }

  /** Undefined if the result is too large, which the query had better say itself. */
  #load(statement: Compiled, values: SqlValue[]): PackedRows | undefined {
    const { connection, changedRows } = this.parts;
    if (!this.#planned) this.#reason = undefined;
    const { plan, sources } = (this.#planned ??= planQuery(
      this.parts,
      statement,
      values,
      this.limits,
    ));
    const start = connection.steps;
    const kept = plan.load();
    const { result } = kept.rows;
    if (result.bytes.length > this.limits.maxResultBytes) return undefined;
    const isBloated = kept.rows.heldBytes > FREE_BYTES + 8 * result.bytes.length;
    if (kept.refusal || isBloated) {
      this.#refuse(kept.refusal ?? 'Its sort keys take far more memory than its result.');
      return result;
    }
    this.#kept = kept;
    const steps = connection.steps - start + stepsToCount(statement, result);
    this.#budget = BUDGET_SHARE * Math.max(steps, COSTLY_STEPS, 1);
    const maxRows = this.#budget / STEPS_PER_CHANGE;
    this.#watch(
      sources.map(({ table }) =>
        changedRows.watch(table, {
          maxRows,
          needsValues: plan.needsOldValues && !table.hasGeneratedColumns,
        }),
      ),
    );
    return result;
  }

  #changesIn(report: Report, region: Exclude<Region, typeof EVERYTHING>): Change[] {
    const { plan, sources } = this.#planned!;
    const changes = sources.flatMap((source): Change[] => {
      const { key } = source.table;
      const [change, read] = [report.tables.get(key), region.get(key)];
      if (!change || (read && !touchesColumns(change, read))) return [];
      if (source.isOptional) throw new Doubt('The right side of a left join has changed.');
      const rows = this.parts.changedRows.of(key);
      if (!rows || rows.size * STEPS_PER_CHANGE > this.#budget) throw new Doubt(TOO_COSTLY);
      return rows.size > 0 ? [{ source, rows, columns: change.columns }] : [];
    });
    plan.check(changes);
    return changes;
  }

  #miss(reason: string, weight = 1): void {
    this.#reason = reason;
    this.#misses += weight;
    this.#plainRuns = Math.min(2 ** (this.#misses - 1) - 1, MAX_PLAIN_RUNS);
  }

  #refuse(reason: string): void {
    this.reset();
    this.#isRefused = true;
    this.#reason = reason;
  }

  #watch(unwatch: (() => void)[]): void {
    for (const stop of this.#unwatch) stop();
    this.#unwatch = unwatch;
  }
}

/** A rerun can always stand in, so not even a fault of ours is worth the worker's end. */
function reasonOf(error: unknown): string {
  if (error instanceof Doubt) return error.message;
  if (error instanceof DatabaseError) return `A statement that it needs failed with ${error.code}.`;
  if (error instanceof TypeError || error instanceof RangeError)
    return `Upkeep failed: ${error.name}.`;
  throw error;
}

function stepsToCount({ raw }: Compiled, { count, columns, bytes }: PackedRows): number {
  const isCount =
    count === 1 && columns.length === 1 && /^\s*SELECT\s+count\s*\(\s*\*?\s*\)/i.test(raw.sql);
  const isInteger = isCount && bytes[0] === TAG_INT32;
  return isInteger ? Number(valueAt({ bytes, start: 0 }, 0)) / ROWS_COUNTED_PER_STEP : 0;
}
