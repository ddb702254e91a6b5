import { DatabaseError } from '../../src/contract/errors.js';
import type { BoundStatement, WriteRequest, WriteResult } from '../../src/contract/protocol.js';
import { eachParamRow } from '../../src/contract/values/param-rows.js';
import type { BoundParams } from '../../src/contract/values/value.js';
import type { Connection } from '../sqlite/connection.js';
import { conflictClausesOf } from '../tracking/conflict-clauses.js';
import { HISTORY_KEYS, REQUEST_LOG, REQUEST_LOG_KEY } from '../tracking/reserved-names.js';
import { MAX_KEYS } from '../tracking/report.js';
import type { Tracker } from '../tracking/tracker.js';
import type { WriteSet } from '../tracking/write-set.js';
import type { ChangeCounters } from './change-counters.js';
import type { Compiled } from './compile.js';
import { matchParams } from './match-params.js';
import { checkWritable, type WriteOptions } from './write-options.js';
import { checkPragma } from './pragmas.js';
import type { Runner } from './runner.js';
import type { SchemaUpkeep } from './schema-upkeep.js';
import { runScript } from './script.js';
import type { StatementCache } from './statement-cache.js';
import { traced, type Trace } from './trace.js';
import type { TransactionStack } from './transaction-stack.js';

/** A statement's error under the FAIL clause, which asks for its earlier rows to be kept. */
class PartialFailure extends DatabaseError {}

/** No conflict clause governs these two. */
const ALWAYS_ABORTS = /^SQLITE_CONSTRAINT_(FOREIGNKEY|DATATYPE)$/;

const PAGE_TABLE = 'sqlite_dbpage';

/** Runs write requests, and has the tracker note what they changed. */
export class Writer {
  /** `last_insert_rowid()` before the latest run of a statement, while there are triggers. */
  #lastId: number | bigint = 0;
  /** That of the request under way. It applies requests of its own, which have none. */
  #upkeep: SchemaUpkeep | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly cache: StatementCache,
    private readonly runner: Runner,
    private readonly tracker: Tracker,
    private readonly stack: TransactionStack,
    private readonly counters: ChangeCounters,
  ) {}

  /**
   * Applies a request inside the open transaction, whole or not at all. `check` can still refuse
   * it by throwing. The caller must see whether an error ended the transaction.
   */
  apply(
    request: WriteRequest,
    options: WriteOptions,
    check?: () => void,
    upkeep?: SchemaUpkeep,
  ): unknown {
    const { stack } = this;
    const { depth } = stack;
    stack.savepoint();
    const outerUpkeep = this.#upkeep;
    this.#upkeep = upkeep;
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
    } finally {
      this.#upkeep = outerUpkeep;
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
        if (request.paramRows.sets.length > MAX_KEYS) this.tracker.suspend();
        return this.#runCached(request.sql, eachParamRow(request.paramRows), options);
      case 'executeScript':
        return runScript(
          this.connection,
          this.stack,
          request.sql,
          options,
          this.#upkeep,
          (statement) => {
            traced(
              options,
              statement.raw.sql,
              () => this.#runStatement(statement, [[]], options),
              countsOf,
            );
          },
        );
    }
  }

  #runCached(sql: string, paramRows: Iterable<BoundParams>, options: WriteOptions): WriteResult {
    const run = (): WriteResult => {
      let isCompiled = false;
      try {
        return this.cache.use(sql, (statement) => {
          isCompiled = true;
          return this.#runStatement(statement, paramRows, options);
        });
      } catch (error) {
        if (isCompiled || !this.#upkeep?.makeWay(error)) throw error;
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
    if (statement.kind === 'vacuum' && options.putOffVacuum && this.connection.inTransaction) {
      options.putOffVacuum();
      return this.#step(statement, [], options);
    }
    this.#checkAllowed(statement, options);
    if (statement.kind === 'read') return this.#step(statement, paramRows, options);
    if (statement.kind === 'write') return this.#changeRows(statement, paramRows, options);
    if (statement.kind !== 'schema' || !this.#upkeep)
      return this.#changeSchema(statement, paramRows, options);
    const runs = [...paramRows];
    return this.#upkeep.around(() => this.#changeSchema(statement, runs, options));
  }

  #changeSchema(
    statement: Compiled,
    paramRows: Iterable<BoundParams>,
    options: WriteOptions,
  ): WriteResult {
    return this.stack.changeSchema(() => {
      for (const table of statement.writeSet.tables.keys()) this.stack.report.add(table, {});
      if (statement.kind === 'pragma') return this.#setPragma(statement, paramRows, options);
      const limit = statement.kind === 'vacuum' ? Infinity : options.statementTimeoutMs;
      const run = (): WriteResult =>
        this.#step(statement, paramRows, { ...options, statementTimeoutMs: limit });
      return rereadsSchema(statement) ? this.connection.withDoubleQuotesInSchema(run) : run();
    });
  }

  #checkAllowed({ kind, raw: { sql }, pragma, writeSet }: Compiled, options: WriteOptions): void {
    if (kind === 'read') return;
    if (kind === 'control') {
      throw new DatabaseError(
        'STATEMENT_REFUSED',
        'A transaction belongs to its callback, so BEGIN, COMMIT, ROLLBACK and savepoints cannot ' +
          'be run alone. Use db.transaction, and tx.transaction to nest.',
        { sql },
      );
    }
    checkWritable(options, sql);
    if (pragma) checkPragma(pragma, sql, options.inMigration);
    if (writeSet.tables.has(REQUEST_LOG_KEY)) {
      throw new DatabaseError(
        'STATEMENT_REFUSED',
        `${REQUEST_LOG} is what keeps a write from being applied twice. Leave it out.`,
        { sql },
      );
    }
    if (HISTORY_KEYS.some((key) => writeSet.tables.has(key))) {
      throw new DatabaseError(
        'STATEMENT_REFUSED',
        "Only db.history changes history's own tables. Leave out those whose names begin with sqlitelive_.",
        { sql },
      );
    }
    if (kind === 'write' && this.#writesPages(writeSet)) {
      throw new DatabaseError(
        'STATEMENT_REFUSED',
        'Writing to sqlite_dbpage would change tables unseen by their live queries. Write to the ' +
          'tables, or replace the whole file with db.import.',
        { sql },
      );
    }
    if (this.connection.inTransaction && (kind === 'vacuum' || pragma?.name === 'wal_checkpoint')) {
      throw new DatabaseError(
        'STATEMENT_REFUSED',
        kind === 'vacuum'
          ? 'VACUUM cannot run in a transaction, script or batch. Run it alone, with db.execute.'
          : 'PRAGMA wal_checkpoint cannot run in a transaction, script, batch or migration. Run it alone, with db.execute.',
        { sql },
      );
    }
  }

  /** It has that name by itself, and any other through `CREATE VIRTUAL TABLE`. */
  #writesPages({ tables }: WriteSet): boolean {
    for (const key of tables.keys()) {
      const table = this.tracker.schema.tables.get(key);
      if (table ? table.module?.name === PAGE_TABLE : key.endsWith(`.${PAGE_TABLE}`)) return true;
    }
    return false;
  }

  #changeRows(
    statement: Compiled,
    paramRows: Iterable<BoundParams>,
    options: WriteOptions,
  ): WriteResult {
    try {
      return this.tracker.record(statement, this.stack.report, () =>
        this.#step(statement, paramRows, options),
      );
    } catch (error) {
      if (this.#isDelayedRefusal(statement, error)) this.connection.lastInsertRowId = this.#lastId;
      const keepsRows =
        error instanceof DatabaseError &&
        error.code.startsWith('SQLITE_CONSTRAINT') &&
        !ALWAYS_ABORTS.test(error.code) &&
        this.connection.inTransaction &&
        conflictClausesOf(statement, this.tracker.schema).mayFail;
      this.tracker.recordFailure(statement, keepsRows ? this.stack.report : undefined);
      throw keepsRows ? new PartialFailure(error.code, error.message, { sql: error.sql }) : error;
    } finally {
      this.counters.reveal();
    }
  }

  /** Only our triggers let this row get its rowid, which the next statement must not take for a parent's. */
  #isDelayedRefusal(statement: Compiled, error: unknown): boolean {
    return (
      (error as DatabaseError).code === 'SQLITE_CONSTRAINT_FOREIGNKEY' &&
      this.connection.lastInsertRowId !== this.#lastId &&
      this.connection.inTransaction &&
      this.tracker.hasDelayedRefusal(statement)
    );
  }

  #setPragma(
    statement: Compiled,
    paramRows: Iterable<BoundParams>,
    options: WriteOptions,
  ): WriteResult {
    const runs = Array.from(paramRows, (params) => matchParams(statement, params));
    // Only ON gets this far, which they are already, or anything in a migration, where they are off.
    if (statement.pragma?.name === 'foreign_keys') return this.#step(statement, [], options);
    const raw = this.connection.prepare(statement.raw.sql);
    try {
      return this.#step({ ...statement, raw, columns: raw.columnNames() }, runs, options);
    } finally {
      raw.finalize();
    }
  }

  #step(statement: Compiled, paramRows: Iterable<BoundParams>, options: WriteOptions): WriteResult {
    const { connection, runner } = this;
    const isWatched = this.tracker.hasTriggers;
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

/** These compile every stored definition again, and an imported one may have text in double quotes. */
function rereadsSchema({ kind, raw }: Compiled): boolean {
  return kind === 'vacuum' || /^ALTER\b/i.test(raw.sql);
}

function countsOf({ rows, changes }: WriteResult): Partial<Trace> {
  return { rowCount: rows?.count ?? 0, changes };
}
