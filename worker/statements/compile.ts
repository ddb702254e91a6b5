import { DatabaseError } from '../../src/contract/errors.js';
import type { Connection } from '../sqlite/connection.js';
import type { Action, Authorizer } from '../sqlite/handle.js';
import type { RawStatement } from '../sqlite/raw-statement.js';
import { SqlReader } from '../sqlite/sql-reader.js';
import { firstStatementOf } from '../sqlite/sql-tokens.js';
import { WriteSet } from '../tracking/write-set.js';
import { hintFor } from './hints.js';
import { isReadingPragma, type Pragma } from './pragmas.js';

const [ACTION_PRAGMA, ACTION_READ, ACTION_TRANSACTION, ACTION_SAVEPOINT] = [19, 20, 22, 32];
const [ALLOW, DENY, IGNORE] = [0, 1, 2] as const;

export type StatementKind =
  | 'read'
  /** INSERT, UPDATE or DELETE. */
  | 'write'
  /** DDL, or anything else that may change what a statement compiles to. */
  | 'schema'
  | 'vacuum'
  /** A pragma that sets or does something. */
  | 'pragma'
  /** BEGIN, SAVEPOINT and their kin. */
  | 'control';

export interface TransactionControl {
  action: 'begin' | 'commit' | 'rollback';
  savepoint?: string;
}

/** A user's statement, prepared, with all that SQLite said of it. */
export interface Compiled {
  /** For kind `pragma`, this does nothing: many pragmas act as soon as they are prepared. */
  raw: RawStatement;
  kind: StatementKind;
  columns: string[];
  parameters: (string | undefined)[];
  writeSet: WriteSet;
  pragma?: Pragma;
  control?: TransactionControl;
}

/** Compiles text that must be exactly one statement. */
export function compileOne(connection: Connection, sql: string): Compiled {
  return SqlReader.over(connection, sql, (reader) => {
    let compiled: Compiled | undefined;
    try {
      compiled = compileNext(connection, reader);
    } catch (error) {
      if (!(error instanceof DatabaseError)) throw error;
      const offset = error.offset === undefined ? undefined : reader.offset + error.offset;
      const hint = hintFor({ message: error.message, sql, offset }, (text) =>
        failureOf(connection, text),
      );
      throw new DatabaseError(error.code, error.message + hint, { sql, offset });
    }
    if (!compiled) {
      throw new DatabaseError('INVALID_ARGUMENT', 'The SQL holds no statement.', { sql });
    }
    if (reader.nextKeyword() === undefined) return compiled;
    compiled.raw.finalize();
    throw new DatabaseError(
      'MULTIPLE_STATEMENTS',
      'The SQL holds several statements. Run them with executeScript or batch.',
      { sql, offset: reader.offset },
    );
  });
}

/** What SQLite says against the first statement of a text, if anything. Nothing is run. */
function failureOf(connection: Connection, sql: string): string | undefined {
  try {
    SqlReader.over(connection, sql, (reader) => compileNext(connection, reader)?.raw.finalize());
    return undefined;
  } catch (error) {
    if (error instanceof DatabaseError) return error.message;
    throw error;
  }
}

/** Compiles the reader's next statement, or returns undefined at the end of the text. */
export function compileNext(connection: Connection, reader: SqlReader): Compiled | undefined {
  const keyword = reader.nextKeyword();
  if (keyword === undefined) return undefined;
  if (keyword === 'PRAGMA') return compilePragma(connection, reader);

  const writeSet = new WriteSet();
  let control: TransactionControl | undefined;
  const raw = reader.prepare((action) => {
    // Even under EXPLAIN, a pragma with a value would act.
    if (action.code === ACTION_PRAGMA && action.second !== undefined) return DENY;
    // The one table that writes when it is read.
    if (action.code === ACTION_READ && /^pragma_optimize$/i.test(action.first!)) return DENY;
    control ??= transactionControlOf(action);
    writeSet.add(action);
    return ALLOW;
  });

  if (keyword === 'ATTACH' || (keyword === 'VACUUM' && hasInto(raw.sql))) {
    raw.finalize();
    throw new DatabaseError(
      'STATEMENT_REFUSED',
      'ATTACH and VACUUM INTO are not supported: a second file would be neither kept nor ' +
        'tracked. Open a second database by name instead.',
      { sql: raw.sql },
    );
  }
  return { ...describe(raw, kindOf(keyword, raw, control)), writeSet, control };
}

function hasInto(sql: string): boolean {
  return firstStatementOf(sql).tokens.some((token) => token.toUpperCase() === 'INTO');
}

// The first word decides, since preparing a virtual table's reader also reports writes and pragmas.
function kindOf(keyword: string, raw: RawStatement, control?: TransactionControl): StatementKind {
  if (keyword === 'EXPLAIN') return 'read';
  if (keyword === 'VACUUM') return 'vacuum';
  if (DATA_KEYWORDS.has(keyword)) return raw.isReadOnly ? 'read' : 'write';
  return control ? 'control' : 'schema';
}

const DATA_KEYWORDS = new Set([
  'SELECT',
  'VALUES',
  'WITH',
  'INSERT',
  'REPLACE',
  'UPDATE',
  'DELETE',
]);

function compilePragma(connection: Connection, reader: SqlReader): Compiled {
  let pragma: Pragma = { name: '' };
  const inspect: Authorizer = ({ first, second }) => {
    pragma = { name: first!.toLowerCase(), value: second };
    return IGNORE;
  };
  const inert = reader.prepare(inspect);
  if (!isReadingPragma(pragma)) return { ...describe(inert, 'pragma'), pragma };
  inert.finalize();
  return { ...describe(connection.prepare(inert.sql), 'read'), pragma };
}

function describe(raw: RawStatement, kind: StatementKind): Compiled {
  const columns = raw.columnNames();
  return { raw, kind, columns, parameters: raw.parameterNames(), writeSet: new WriteSet() };
}

function transactionControlOf({ code, first, second }: Action): TransactionControl | undefined {
  if (code !== ACTION_TRANSACTION && code !== ACTION_SAVEPOINT) return undefined;
  const action = first === 'BEGIN' ? 'begin' : first === 'ROLLBACK' ? 'rollback' : 'commit';
  return { action, savepoint: second?.toLowerCase() };
}
