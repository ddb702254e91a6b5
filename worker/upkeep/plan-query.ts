import type { SqlValue } from '../../src/contract/values/value.js';
import type { Compiled } from '../statements/compile.js';
import type { Limits } from '../statements/runner.js';
import { programOf } from '../tracking/bytecode.js';
import { Doubt } from './doubt.js';
import { planGroups } from './groups/plan-groups.js';
import { planList } from './lists/plan-list.js';
import { outlineOf } from './outline/outline.js';
import type { Source } from './outline/sources.js';
import type { Plan, Query } from './plan.js';
import { Prober, type UpkeepParts } from './prober.js';
import { Program } from './program.js';

export interface Planned {
  plan: Plan;
  /** Those that the program reads. */
  sources: Source[];
}

/** The statement must have just been started with these values. Throws why it cannot be kept up. */
export function planQuery(
  parts: UpkeepParts,
  statement: Compiled,
  values: SqlValue[],
  limits: Limits,
): Planned {
  const { connection, tracker } = parts;
  const outline = outlineOf(statement, values, tracker.schema);
  const program = new Program(programOf(connection, statement.raw), tracker.schema);
  program.checkReadsOnly(outline.sources);
  program.checkIsDeterministic(connection, values, Object.values(outline.clauses).flat());
  const sources = outline.sources.filter(({ table }) => program.reads(table));
  // Which column of a changed row is which is not certain where some are not stored.
  if (sources.some(({ table }) => !table.hasRowid && table.hasGeneratedColumns)) {
    throw new Doubt('It reads a WITHOUT ROWID table that has generated columns.');
  }
  const prober = new Prober(parts, values, limits);
  const query: Query = { ...outline, prober, program, columns: statement.columns };
  const hasGroups = program.aggregates || outline.groupBy.length > 0;
  return { plan: hasGroups ? planGroups(query) : planList(query), sources };
}
