import { DatabaseError, invalidFileError } from '../../../src/contract/errors.js';
import type { Connection } from '../../sqlite/connection.js';
import { isCompleteSql, SqlReader } from '../../sqlite/sql-reader.js';
import { compileNext, type Compiled } from '../../statements/compile.js';
import type { Limits, Runner } from '../../statements/runner.js';
import { DUMP_OPENING } from '../export/sql-dump.js';
import { afterLastSemicolon, countLines } from './dump-text.js';
import { makeMissingTable, runInternalDefinition, tidyInternalTables } from './internal-tables.js';
import { requoteViewsAndTriggers } from './single-quotes.js';

/** A statement is held whole, as text and in SQLite's memory. */
const MAX_STATEMENT_LENGTH = 2 ** 28;

/** The others tune a connection, or a file that is ours to tune. */
const KEPT_PRAGMAS = new Set(['user_version', 'application_id', 'writable_schema']);

/** What says nothing of the file. */
const NOT_THE_FILES_FAULT = /^(SQLITE_(FULL|IOERR|NOMEM)|STATEMENT_TIMEOUT)/;
/** A whole definition of one of those two tables would not have reached SQLite. */
const ENDS_HERE =
  /^(incomplete input|unrecognized token: "(X?'|"|\[)|object name reserved.*: sqlite_(sequence|stat))/i;

const USERS_OBJECT =
  "SELECT 1 FROM sqlite_schema WHERE name NOT LIKE 'sqlite!_%' ESCAPE '!' LIMIT 1";

/** Runs a dump, piece by piece, on a new database that nothing else uses. */
export class DumpRunner {
  /** The line that the current piece starts on. */
  #line = 1;
  /** Statements outside the dump's own transactions share one of ours, for speed. */
  #isInOurs = false;
  #lastEnding: 'commit' | 'rollback' | undefined;
  /** `dumpSql` wrote it. */
  #isOurDump: boolean | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly runner: Runner,
    private readonly limits: Limits,
  ) {}

  async run(texts: AsyncIterable<string>): Promise<void> {
    // The shell takes text in double quotes, and the file that was dumped can hold rows that break a CHECK.
    this.connection.allowDoubleQuotedText(true);
    this.connection.runOnce('PRAGMA ignore_check_constraints = ON');
    let rest = '';
    // Looking again only once the text has doubled keeps a long statement from taking square time.
    let nextLook = 0;
    for await (const text of texts) {
      rest += text;
      this.#isOurDump ??= text.startsWith(DUMP_OPENING.join('\n'));
      if (rest.length < Math.min(nextLook, MAX_STATEMENT_LENGTH)) continue;
      const { length } = rest;
      rest = this.#runWholeStatements(rest);
      nextLook = rest.length < length ? 0 : length * 2;
      if (rest.length >= MAX_STATEMENT_LENGTH) throw longStatementError(this.#line);
    }
    // The last statement may lack its semicolon, or else much more.
    this.#runPiece(this.#runWholeStatements(rest), false);
    this.#finish();
  }

  /** Returns the text after them. */
  #runWholeStatements(text: string): string {
    const piece = text.slice(0, afterLastSemicolon(text));
    // That semicolon may be within a trigger.
    if (!isCompleteSql(this.connection, piece)) return text;
    this.#runPiece(piece, true);
    return text.slice(piece.length);
  }

  #runPiece(text: string, isWhole: boolean): void {
    const { connection } = this;
    SqlReader.over(connection, text, (reader) => {
      let start = 0;
      try {
        for (let keyword; (keyword = reader.nextKeyword()) !== undefined;) {
          start = reader.position;
          const isDefinition = keyword === 'CREATE' || keyword === 'DROP';
          if (isDefinition && runInternalDefinition(connection, reader)) continue;
          const statement = this.#compile(reader);
          try {
            this.#runStatement(statement);
          } finally {
            statement.raw.finalize();
          }
        }
      } catch (error) {
        if (!(error instanceof DatabaseError) || NOT_THE_FILES_FAULT.test(error.code)) throw error;
        const awaitsCommit = connection.inTransaction && !this.#isInOurs;
        const mayBeCut = !isWhole && !adviceOnUnseen(error.message);
        if (mayBeCut && (awaitsCommit || ENDS_HERE.test(error.message))) throw cutShortError();
        throw statementError(this.#line + reader.linesBefore(start), error);
      }
    });
    this.#line += countLines(text, text.length);
  }

  #compile(reader: SqlReader): Compiled {
    const { connection } = this;
    try {
      return compileNext(connection, reader)!;
    } catch (error) {
      if (!makeMissingTable(connection, error as Error)) throw error;
      return compileNext(connection, reader)!;
    }
  }

  #runStatement({ kind, raw, pragma, control }: Compiled): void {
    const { connection } = this;
    if (kind === 'read' || kind === 'vacuum') return;
    if (pragma) {
      if (KEPT_PRAGMAS.has(pragma.name)) connection.runOnce(raw.sql);
      return;
    }
    if (control && this.#isInOurs) {
      connection.run('COMMIT');
      this.#isInOurs = false;
    } else if (!control && !connection.inTransaction) {
      connection.run('BEGIN');
      this.#isInOurs = true;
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
    connection.runOnce('PRAGMA ignore_check_constraints = OFF');
    // This also reads the virtual tables that the dump wrote into the schema.
    connection.runOnce('PRAGMA writable_schema = RESET');
    tidyInternalTables(connection);
    // In a view of ours, double quotes were around a name, even if its column has gone since.
    if (!this.#isOurDump) requoteViewsAndTriggers(connection);
    connection.allowDoubleQuotedText(false);
    if (!this.#lastEnding && connection.runOnce(USERS_OBJECT).length === 0)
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

/** For what copying from a page or a terminal adds, and a message cannot show. */
function adviceOnUnseen(message: string): string | undefined {
  if (/^near "[^'"]*\u00a0/.test(message)) return 'It has a no-break space: make that a plain one.';
  if (message.startsWith('unrecognized token: "\x1b'))
    return "It has a terminal's colour codes: save the dump without them.";
  return undefined;
}

/** SQLite's message can quote any length of the file. */
function statementError(line: number, { message }: DatabaseError): DatabaseError {
  const advice =
    adviceOnUnseen(message) ??
    "A dump must be in SQLite's own SQL, and make every table that it fills.";
  return invalidFileError(
    `the statement at line ${line} failed: ${message.slice(0, 200)}. ${advice}`,
  );
}
