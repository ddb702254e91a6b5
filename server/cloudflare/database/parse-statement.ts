import { check } from '../../../src/check.js';
import { DatabaseError } from '../../../src/contract/errors.js';
import { splitStatements, wordsOf, type SplitStatement, type Token } from './split-statements.js';

export interface ParsedStatement extends SplitStatement {
  /** The text as it was given, for errors. `start` is an index in it. */
  sql: string;
  /** The keyword that says what it does, after any `WITH` clause. */
  verb: string;
  /** The keywords and names that are in no brackets. */
  outerWords: string[];
  pragma: { name: string; value: string | undefined } | undefined;
  isReadOnly: boolean;
}

export const HALF_A_PAIR = /\p{Surrogate}/u;

/** The pragmas that take an argument and still only read. */
const READS_WITH_ARGUMENT = /^(foreign_key_(check|list)|(index|table)_(x?info|list)|\w+_check)$/;

export function parseStatement(sql: string): ParsedStatement {
  const [first, second] = split(sql);
  check(first !== undefined, 'The SQL is empty. Pass one statement.');
  if (second) {
    throw new DatabaseError(
      'MULTIPLE_STATEMENTS',
      'The SQL holds several statements. Use batch or executeScript.',
      { sql },
    );
  }
  return describe(first, sql);
}

export function parseScript(sql: string): ParsedStatement[] {
  return split(sql).map((statement) => describe({ ...statement, start: 0 }, statement.text));
}

function split(sql: string): SplitStatement[] {
  check(!sql.includes('\0'), 'The SQL holds a NUL character. Bind such text as a parameter.');
  check(!HALF_A_PAIR.test(sql), 'The SQL holds half of a surrogate pair. Remove it.');
  return splitStatements(sql);
}

function describe(statement: SplitStatement, sql: string): ParsedStatement {
  const outerWords = outerWordsOf(statement.tokens);
  const verb = verbOf(outerWords);
  const pragma = pragmaOf(statement.tokens);
  const isReadOnly = pragma
    ? pragma.name !== 'optimize' &&
      (pragma.value === undefined || READS_WITH_ARGUMENT.test(pragma.name))
    : // What begins with no keyword at all is left to SQLite, to call a syntax error.
      !WRITING_VERB.test(verb) && !statement.tokens.some(({ word }) => word === 'PRAGMA_OPTIMIZE');
  return { ...statement, sql, verb, outerWords, pragma, isReadOnly };
}

const WRITING_VERB =
  /^(ALTER|ANALYZE|ATTACH|BEGIN|COMMIT|CREATE|DELETE|DETACH|DROP|END|INSERT|REINDEX|RELEASE|REPLACE|ROLLBACK|SAVEPOINT|UPDATE|VACUUM)$/;

/** What stands in brackets is reduced to the closing one. */
function outerWordsOf(tokens: Token[]): string[] {
  const words: string[] = [];
  let depth = 0;
  for (const { word } of tokens) {
    if (word === '(') depth++;
    if (word === ')') depth--;
    if (depth <= 0) words.push(word);
  }
  return words;
}

function verbOf(words: string[]): string {
  if (words[0] !== 'WITH') return words[0] ?? '';
  return words.find((word, at) => words[at - 1] === ')' && word !== ',' && word !== 'AS') ?? '';
}

/** A pragma takes effect as it is compiled, and so even under `EXPLAIN`. */
function pragmaOf(tokens: Token[]): ParsedStatement['pragma'] {
  const words = wordsOf(tokens.slice(0, 12)).replace(/["'`[\]]/g, '');
  const match = /^(?:EXPLAIN (?:QUERY PLAN )?)?PRAGMA (?:\S+ \. )?(\S+)(?: [=(] (\S*))?/.exec(
    words,
  );
  return match ? { name: match[1]!.toLowerCase(), value: match[2] } : undefined;
}
