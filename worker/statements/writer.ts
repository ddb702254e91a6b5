import type { BoundStatement, WriteRequest, WriteResult } from '../../src/contract/protocol.js';
import { eachParamRow } from '../../src/contract/values/param-rows.js';
import type { BoundParams } from '../../src/contract/values/value.js';
import type { Connection } from '../sqlite/connection.js';
import { MAX_KEYS } from '../tracking/report.js';
import type { Tracker } from '../tracking/tracker.js';
import type { ChangeCounters } from './change-counters.js';
import type { Compiled } from './compile.js';
import { afterFailure, PartialFailure } from './failed-write.js';
import { matchParams } from './match-params.js';
import { checkAllowed, type WriteOptions } from './write-options.js';
import type { Runner } from './runner.js';
import { changeSchema } from './schema-change.js';
import type { SchemaKeeper } from './schema-keeper.js';
import { runScript } from './script.js';
import type { StatementCache } from './statement-cache.js';
import { traced, type Trace } from './trace.js';
import type { TransactionStack } from './transaction-stack.js';

interface WriterParts {
  connection: Connection;
  cache: StatementCache;
  runner: Runner;
  tracker: Tracker;
  stack: TransactionStack;
  counters: ChangeCounters;
}

/** Runs write requests, and has the tracker note what they changed. */
export class Writer {
  /** `last_insert_rowid()` before the latest run of a statement, while there are triggers. */
  #lastId: number | bigint = 0;
  /** That of the request under way, once it has needed one. */
  #keeper: SchemaKeeper | undefined;

  constructor(
    private readonly parts: WriterParts,
    private readonly newKeeper: (options: WriteOptions) => SchemaKeeper,
  ) {}

  /**
   * Applies a request inside the open transaction, whole or not at all. `check` can still refuse
   * it by throwing. The caller must see whether an error ended the transaction.
   */
  apply(request: WriteRequest, options: WriteOptions, check?: () => void): unknown {
    const { stack } = this.parts;
    const { depth } = stack;
    stack.savepoint();
    if (!options.isOwn) this.#keeper = undefined;
    let result: unknown;
    let partialFailure: PartialFailure | undefined;
    try {
      try {
        result = this.#run(request, options);
      } catch (error) {
        if (!(error instanceof PartialFailure) || request.type !== 'execute') throw error;
        partialFailure = error;
      }
      check?.();
    } catch (error) {
      stack.rollBackTo(depth);
      throw error;
    }
    stack.releaseTo(depth);
    if (partialFailure) throw partialFailure;
    return result;
  }

  /** Runs one statement as it is, with no savepoint around it. */
  execute({ sql, params }: BoundStatement, options: WriteOptions): WriteResult {
    return this.#runCached(sql, [params], options);
  }

  #run(request: WriteRequest, options: WriteOptions): unknown {
    switch (request.type) {
      case 'execute':
        return this.execute(request.statement, options);
      case 'batch':
        return request.statements.map((statement) => this.execute(statement, options));
      case 'executeMany':
        // Too many rows to list: the write set alone will say which columns changed.
        if (request.paramRows.sets.length > MAX_KEYS) this.parts.tracker.suspend();
        return this.#runCached(request.sql, eachParamRow(request.paramRows), options);
      case 'executeScript': {
        const keeper = this.#keeperFor(options);
        return runScript(this.parts, request.sql, options, keeper, (statement) => {
          const run = (): WriteResult => this.#runStatement(statement, [[]], options);
          traced(options, statement.raw.sql, run, countsOf);
        });
      }
    }
  }

  #runCached(sql: string, paramRows: Iterable<BoundParams>, options: WriteOptions): WriteResult {
    const run = (): WriteResult => {
      let isCompiled = false;
      try {
        return this.parts.cache.use(sql, (statement) => {
          isCompiled = true;
          return this.#runStatement(statement, paramRows, options);
        });
      } catch (error) {
        if (isCompiled || !this.#keeperFor(options)?.makeWay(error)) throw error;
        return run();
      }
    };
    return traced(options, sql, run, countsOf);
  }

  #runStatement(
    statement: Compiled,
    paramRows: Iterable<BoundParams>,
    options: WriteOptions,
  ): WriteResult {
    checkAllowed(this.parts, statement, options);
    if (statement.kind === 'read') return this.#step(statement, paramRows, options);
    if (statement.kind === 'write') return this.#changeRows(statement, paramRows, options);
    const runs = [...paramRows];
    const keeper = this.#keeperFor(options);
    const change = (): WriteResult =>
      changeSchema(this.parts, statement, runs, options, (...args) => this.#step(...args));
    return statement.kind === 'schema' && keeper ? keeper.around(change) : change();
  }

  /** Outside a transaction, nothing that a keeper did could be undone. */
  #keeperFor(options: WriteOptions): SchemaKeeper | undefined {
    if (options.isOwn || !this.parts.connection.inTransaction) return undefined;
    return (this.#keeper ??= this.newKeeper(options));
  }

  #changeRows(
    statement: Compiled,
    paramRows: Iterable<BoundParams>,
    options: WriteOptions,
  ): WriteResult {
    const { tracker, stack, counters } = this.parts;
    try {
      return tracker.record(statement, stack.report, () =>
        this.#step(statement, paramRows, options),
      );
    } catch (error) {
      throw afterFailure(this.parts, statement, error, this.#lastId);
    } finally {
      counters.reveal();
    }
  }

  #step(statement: Compiled, paramRows: Iterable<BoundParams>, options: WriteOptions): WriteResult {
    const { connection, runner, tracker } = this.parts;
    const isWatched = tracker.hasTriggers;
    let changes = 0;
    let runs = 0;
    runner.packer.start(options.maxResultBytes);
    for (const params of paramRows) {
      if (isWatched) this.#lastId = connection.lastInsertRowId;
      const values = matchParams(statement, params);
      if (runs++ === 0) runner.run(statement, values, options);
      else runner.runAgain(statement, values, options);
      // After any other kind, SQLite still tells of the write before.
      if (statement.kind === 'write') changes += connection.changes;
    }
    const result: WriteResult = { changes, lastInsertRowId: connection.lastInsertRowId };
    if (runner.packer.count > 0) result.rows = runner.packer.finish(statement.columns);
    return result;
  }
}

function countsOf({ rows, changes }: WriteResult): Partial<Trace> {
  return { rowCount: rows?.count ?? 0, changes };
}
