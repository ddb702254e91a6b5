import { check } from '../../../src/check.js';
import type {
  CallOptions,
  ExecuteResult,
  Queryable,
  StatementArguments,
} from '../../../src/client/database.js';
import { DatabaseError } from '../../../src/contract/errors.js';
import type { BoundParams, Params, Row } from '../../../src/contract/values/value.js';
import type { RowMapping } from '../../../src/rows/row-mapping.js';
import { bindParams } from '../../../src/statement/params.js';
import {
  areCallOptions,
  bindStatement,
  checkSqlText,
  type Statement,
} from '../../../src/statement/statement.js';
import type { DurableStorage } from '../platform.js';
import { parseStatement, type ParsedStatement } from './parse-statement.js';
import { countersOf, read, write, type Outcome, type Table } from './run-statement.js';
import { statementsOfScript } from './script.js';

/** Where calls run: on the database itself, or in one level of a transaction. */
export interface Scope {
  storage: DurableStorage;
  isMigration?: boolean;
  inTurn<T>(work: () => T | Promise<T>, options?: CallOptions): Promise<T>;
  /** Undoes `work` if it throws. */
  atomically<T>(work: () => T): T;
}

/** The methods that a database and a transaction share. */
export function queriesIn(scope: Scope): Queryable {
  const { storage } = scope;

  function run(statement: ParsedStatement, params: BoundParams): Outcome {
    // A migration that also serves a browser may have these. Its keys are off in any case.
    const isNeedless =
      scope.isMigration &&
      (statement.verb === 'VACUUM' ||
        (statement.pragma?.name === 'foreign_keys' && !statement.isReadOnly));
    return isNeedless ? nothingDone(storage) : write(storage, statement, params);
  }

  function atomically<T>(work: () => T, options?: CallOptions): Promise<T> {
    return scope.inTurn(() => scope.atomically(work), options);
  }

  async function query<R>(args: StatementArguments, onlyFirst: boolean): Promise<R[]> {
    const { statement, params, mapping, options } = readArguments(args);
    if (!statement.isReadOnly) {
      throw new DatabaseError('WRITE_IN_QUERY', 'This statement writes. Use execute.', {
        sql: statement.sql,
      });
    }
    const table = await scope.inTurn(() => read(storage, statement, params, onlyFirst), options);
    return rowsOf(table, mapping);
  }

  return {
    query: (...args) => query(args, false),

    queryOne: async <R>(...args: StatementArguments<R>) => (await query<R>(args, true))[0] ?? null,

    async execute(...args) {
      const { statement, params, mapping, options } = readArguments(args);
      const outcome = await atomically(() => {
        try {
          return run(statement, params);
        } catch (error) {
          if (keepsWhatItDid(error)) return error;
          throw error;
        }
      }, options);
      if (outcome instanceof DatabaseError) throw outcome;
      return resultOf(outcome, mapping);
    },

    async executeMany(sql, paramRows, options) {
      const statement = parseStatement(checkSqlText(sql, 'executeMany'));
      check(
        typeof paramRows?.[Symbol.iterator] === 'function',
        'executeMany takes a list with the parameters of each run.',
      );
      const sets = Array.from(paramRows, (params) => bindParams(params, sql));
      const outcome = await atomically(() => {
        const runs = sets.map((params) => run(statement, params));
        return {
          ...(runs.at(-1) ?? nothingDone(storage)),
          changes: runs.reduce((sum, { changes }) => sum + changes, 0),
          rows: runs.flatMap(({ rows }) => rows),
        };
      }, options);
      return resultOf(outcome);
    },

    async batch(statements, options) {
      check(Array.isArray(statements), 'batch takes an array of statements.');
      const ready = Array.from(statements, (statement: Statement) => prepare(statement));
      const outcomes = await atomically(
        () => ready.map(({ statement, params }) => run(statement, params)),
        options,
      );
      return Promise.all(outcomes.map((outcome, at) => resultOf<Row>(outcome, ready[at]!.mapping)));
    },

    async executeScript(text, options) {
      const statements = statementsOfScript(checkSqlText(text, 'executeScript'));
      await atomically(() => statements.forEach((statement) => run(statement, [])), options);
    },
  };
}

interface Prepared {
  statement: ParsedStatement;
  params: BoundParams;
  mapping?: RowMapping;
}

function prepare(given: Statement, params?: unknown): Prepared {
  const { statement, mapping } = bindStatement(given, params);
  return { statement: parseStatement(statement.sql), params: statement.params, mapping };
}

function readArguments([given, second, third]: StatementArguments): Prepared & {
  options?: CallOptions;
} {
  return areCallOptions(given, second)
    ? { ...prepare(given), options: second as CallOptions }
    : { ...prepare(given, second as Params), options: third };
}

/** After a broken constraint SQLite has undone what it should, which under `OR FAIL` is not all. */
function keepsWhatItDid(error: unknown): error is DatabaseError {
  return error instanceof DatabaseError && /^SQLITE_CONSTRAINT(?!_DATATYPE)/.test(error.code);
}

function nothingDone(storage: DurableStorage): Outcome {
  return { ...countersOf(storage), changes: 0, columns: [], rows: [] };
}

async function resultOf<R>(outcome: Outcome, mapping?: RowMapping): Promise<ExecuteResult<R>> {
  const { changes, lastInsertRowId } = outcome;
  return { changes, lastInsertRowId, rows: await rowsOf<R>(outcome, mapping) };
}

async function rowsOf<R>({ columns, rows }: Table, mapping?: RowMapping): Promise<R[]> {
  const objects = rows.map((row) =>
    Object.fromEntries(row.map((value, at) => [mapping?.byPosition ? at : columns[at]!, value])),
  );
  return ((await mapping?.map(objects)) ?? objects) as R[];
}
