import { DatabaseError, toWireError } from '../../src/contract/errors.js';
import type { Connection } from '../sqlite/connection.js';
import { SqlReader } from '../sqlite/sql-reader.js';
import { compileNext, type Compiled, type TransactionControl } from './compile.js';
import { isOn } from './pragmas.js';
import type { SchemaKeeper } from './schema-keeper.js';
import { newTrace, type Tracing } from './trace.js';
import type { TransactionStack } from './transaction-stack.js';
import { checkWritable, type WriteOptions } from './write-options.js';

/**
 * Runs each statement of a script, inside the open transaction. It deals with what only a script
 * may hold, as a dump does: transactions, and settings that last until its end.
 */
export function runScript(
  { connection, stack }: { connection: Connection; stack: TransactionStack },
  text: string,
  options: WriteOptions,
  keeper: SchemaKeeper | undefined,
  run: (statement: Compiled) => void,
): void {
  const transactions = new ScriptTransactions(stack);
  const toRestore = new Map<string, () => void>();

  const runNext = (statement: Compiled): void => {
    const { control, pragma, kind, raw } = statement;
    if (control) {
      transactions.apply(control, raw.sql);
    } else if (kind === 'pragma' && pragma?.name === 'foreign_keys') {
      if (options.inMigration) return;
      stack.changeSchema(() => connection.enforceForeignKeys(isOn(pragma)));
      toRestore.set(pragma.name, () => connection.enforceForeignKeys(true));
    } else if (kind === 'pragma' && pragma?.name === 'writable_schema') {
      checkWritable(options, raw.sql);
      stack.changeSchema(() => connection.runOnce(raw.sql));
      // RESET also makes SQLite read the virtual tables that a dump wrote into the schema.
      toRestore.set(pragma.name, () => connection.runOnce('PRAGMA writable_schema = RESET'));
    } else {
      run(statement);
    }
  };

  try {
    SqlReader.over(connection, text, (reader) => {
      for (let statement; (statement = compileTraced(connection, reader, options, keeper));) {
        try {
          runNext(statement);
        } finally {
          statement.raw.finalize();
        }
      }
    });
    transactions.checkEnded();
  } finally {
    for (const restore of toRestore.values()) restore();
    if (toRestore.size > 0) stack.forgetSchema();
  }
  // A schema that the script damaged must fail here, while it can still be rolled back.
  if (toRestore.has('writable_schema')) connection.runOnce('SELECT 1 FROM sqlite_schema LIMIT 0');
}

/** A statement that does not compile never runs, and its client must still hear of it. */
function compileTraced(
  connection: Connection,
  reader: SqlReader,
  tracing: Tracing,
  keeper: SchemaKeeper | undefined,
): Compiled | undefined {
  try {
    return compileNext(connection, reader);
  } catch (error) {
    if (keeper?.makeWay(error)) return compileTraced(connection, reader, tracing, keeper);
    if (error instanceof DatabaseError)
      tracing.onStatement?.({ ...newTrace(error.sql ?? ''), error: toWireError(error) });
    throw error;
  }
}

/** Plays a script's own transactions and savepoints as savepoints of ours. */
class ScriptTransactions {
  readonly #base: number;
  /** The names of its open savepoints. A BEGIN has none. */
  readonly #open: (string | undefined)[] = [];

  constructor(private readonly stack: TransactionStack) {
    this.#base = stack.depth;
  }

  apply({ action, savepoint }: TransactionControl, sql: string): void {
    const open = this.#open;
    const fail = (message: string): never => {
      throw new DatabaseError('SQLITE_ERROR', message, { sql });
    };
    if (action === 'begin') {
      if (savepoint === undefined && open.length > 0) {
        fail('cannot start a transaction within a transaction');
      }
      return this.#push(savepoint);
    }
    if (open.length === 0 && savepoint === undefined) {
      fail(`cannot ${action} - no transaction is active`);
    }
    const level = savepoint === undefined ? 0 : open.lastIndexOf(savepoint);
    if (level < 0) fail(`no such savepoint: ${savepoint}`);
    open.length = level;
    if (action === 'commit') return this.stack.releaseTo(this.#base + level);
    this.stack.rollBackTo(this.#base + level);
    if (savepoint !== undefined) this.#push(savepoint);
  }

  checkEnded(): void {
    if (this.#open.length === 0) return;
    throw new DatabaseError(
      'INCOMPLETE_SCRIPT',
      'The script begins a transaction and never commits it, so it was probably cut short. ' +
        'Nothing was changed. Get the whole script, or end it with COMMIT.',
    );
  }

  #push(name: string | undefined): void {
    this.stack.savepoint();
    this.#open.push(name);
  }
}
