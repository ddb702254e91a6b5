import { DatabaseError, invalidFileError } from '../../../src/errors.js';
import type { Connection } from '../../sqlite/connection.js';
import { isCompleteSql, SqlReader } from '../../sqlite/sql-reader.js';
import { compileNext, type Compiled } from '../../statements/compile.js';
import type { Limits, Runner } from '../../statements/runner.js';
import { countLines } from './dump-text.js';

/** A statement is held whole, as text and in SQLite's memory. */
const MAX_STATEMENT_LENGTH = 2 ** 28;

/** The others tune a connection, or a file that is ours to tune. */
const KEPT_PRAGMAS = new Set(['user_version', 'application_id', 'writable_schema']);

/** What says nothing of the file. */
const NOT_THE_FILES_FAULT = /^SQLITE_(FULL|IOERR|NOMEM)/;

/** Runs a dump, piece by piece, on a new database that nothing else uses. */
export class DumpRunner {
  /** The line that the current piece starts on. */
  #line = 1;
  /** Statements outside the dump's own transactions share one of ours, for speed. */
  #isInOurs = false;
  #lastEnding: 'commit' | 'rollback' | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly runner: Runner,
    private readonly limits: Limits,
  ) {}

  async run(texts: AsyncIterable<string>): Promise<void> {
    const { connection } = this;
    let rest = '';
    // Looking again only once the text has doubled keeps a long statement from taking square time.
    let nextLook = 0;
    for await (const text of texts) {
      rest += text;
      if (rest.length < Math.min(nextLook, MAX_STATEMENT_LENGTH)) continue;
      const end = rest.lastIndexOf(';\n') + 2;
      const isWhole = end > 1 && isCompleteSql(connection, rest.slice(0, end));
      if (isWhole) this.#runPiece(rest.slice(0, end), true);
      if (isWhole) rest = rest.slice(end);
      nextLook = isWhole ? 0 : rest.length * 2;
      if (rest.length >= MAX_STATEMENT_LENGTH) throw longStatementError(this.#line);
    }
    this.#runPiece(rest, isCompleteSql(connection, rest));
    this.#finish();
  }

  #runPiece(text: string, isWhole: boolean): void {
    const { connection } = this;
    SqlReader.over(connection, text, (reader) => {
      let start = 0;
      try {
        while (reader.nextKeyword() !== undefined) {
          start = reader.position;
          const statement = compileNext(connection, reader)!;
          try {
            this.#runStatement(statement);
          } finally {
            statement.raw.finalize();
          }
        }
      } catch (error) {
        if (!(error instanceof DatabaseError) || NOT_THE_FILES_FAULT.test(error.code)) throw error;
        const endsHere = /^(incomplete input|unrecognized token: "(X?'|"|\[))/i.test(error.message);
        if (endsHere && !isWhole) throw cutShortError();
        throw statementError(this.#line + reader.linesBefore(start), error);
      }
    });
    this.#line += countLines(text, text.length);
  }

  #runStatement({ kind, raw, pragma, control }: Compiled): void {
    const { connection } = this;
    if (kind === 'read' || kind === 'vacuum') return;
    if (pragma) {
      if (KEPT_PRAGMAS.has(pragma.name)) connection.runOnce(raw.sql);
      return;
    }
    if (control ? this.#isInOurs : !connection.inTransaction) {
      connection.run(control ? 'COMMIT' : 'BEGIN');
      this.#isInOurs = !control;
    }
    this.runner.limited(this.limits, [], () => {
      while (raw.step());
    });
    const hasEnded = control && control.action !== 'begin' && !connection.inTransaction;
    if (hasEnded) this.#lastEnding = control.action as 'commit' | 'rollback';
  }

  #finish(): void {
    const { connection } = this;
    if (this.#isInOurs) connection.run('COMMIT');
    if (connection.inTransaction) throw cutShortError();
    if (this.#lastEnding === 'rollback') {
      throw invalidFileError(
        'it ends in ROLLBACK, as the dump of a damaged database does. To take what it holds, change that to COMMIT.',
      );
    }
    // This also reads the virtual tables that the dump wrote into the schema.
    connection.runOnce('PRAGMA writable_schema = RESET');
    if (!this.#lastEnding && connection.isEmpty)
      throw invalidFileError('it is empty: its SQL makes no table.');
  }
}

function cutShortError(): DatabaseError {
  return new DatabaseError(
    'INCOMPLETE_SCRIPT',
    'The file was not imported, and nothing was changed: it is truncated, since it ends within a ' +
      'statement or a transaction. Download or copy it again.',
  );
}

function longStatementError(line: number): DatabaseError {
  return new DatabaseError(
    'FILE_TOO_LARGE',
    `The file was not imported, and nothing was changed: the statement at line ${line} is over the limit of 256 MiB.`,
  );
}

/** SQLite's message can quote any length of the file. */
function statementError(line: number, { message }: DatabaseError): DatabaseError {
  return invalidFileError(
    `the statement at line ${line} failed: ${message.slice(0, 200)}. A dump must be in SQLite's own ` +
      'SQL, and make every table that it fills.',
  );
}
