import type { WriteResult } from '../../src/contract/protocol.js';
import type { BoundParams } from '../../src/contract/values/value.js';
import type { Connection } from '../sqlite/connection.js';
import type { Compiled } from './compile.js';
import { matchParams } from './match-params.js';
import type { TransactionStack } from './transaction-stack.js';
import type { WriteOptions } from './write-options.js';

/** Runs a statement once for each set of parameters. */
type Step = (statement: Compiled, runs: BoundParams[], options: WriteOptions) => WriteResult;

/** Runs DDL, a pragma or VACUUM, after which other statements may compile differently. */
export function changeSchema(
  { connection, stack }: { connection: Connection; stack: TransactionStack },
  statement: Compiled,
  runs: BoundParams[],
  options: WriteOptions,
  step: Step,
): WriteResult {
  if (statement.kind === 'vacuum' && options.putOffVacuum && connection.inTransaction) {
    options.putOffVacuum();
    return step(statement, [], options);
  }
  return stack.changeSchema(() => {
    for (const table of statement.writeSet.tables.keys()) stack.report.add(table, {});
    if (statement.kind === 'pragma') return setPragma(connection, statement, runs, options, step);
    const limit = statement.kind === 'vacuum' ? Infinity : options.statementTimeoutMs;
    const run = (): WriteResult => step(statement, runs, { ...options, statementTimeoutMs: limit });
    return rereadsSchema(statement) ? connection.withDoubleQuotesInSchema(run) : run();
  });
}

function setPragma(
  connection: Connection,
  statement: Compiled,
  given: BoundParams[],
  options: WriteOptions,
  step: Step,
): WriteResult {
  const runs = given.map((params) => matchParams(statement, params));
  // Only ON gets this far, which they are already, or anything in a migration, where they are off.
  if (statement.pragma?.name === 'foreign_keys') return step(statement, [], options);
  const raw = connection.prepare(statement.raw.sql);
  try {
    return step({ ...statement, raw, columns: raw.columnNames() }, runs, options);
  } finally {
    raw.finalize();
  }
}

/** These compile every stored definition again, and an imported one may have text in double quotes. */
function rereadsSchema({ kind, raw }: Compiled): boolean {
  return kind === 'vacuum' || /^ALTER\b/i.test(raw.sql);
}
