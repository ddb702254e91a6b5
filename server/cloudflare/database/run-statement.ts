import type { BoundParams, SqlValue } from '../../../src/contract/values/value.js';
import type { DurableStorage } from '../platform.js';
import { bind, originalName, type Bound } from './bind.js';
import { exec } from './exec.js';
import type { ParsedStatement } from './parse-statement.js';
import { checkAllowed, refusedError } from './refusals.js';
import { rewrite, type Token } from './split-statements.js';
import { sqliteError } from './sqlite-error.js';

const EXPLAIN = 'EXPLAIN ';

export interface Table {
  columns: string[];
  rows: SqlValue[][];
}

export interface Outcome extends Table {
  changes: number;
  lastInsertRowId: number | bigint;
}

/** Runs a statement for its rows, or only for the first. */
export function read(
  storage: DurableStorage,
  statement: ParsedStatement,
  params: BoundParams,
  onlyFirst = false,
): Table {
  checkAllowed(statement);
  const bound = bind(statement, params);
  checkQuotedNames(storage, statement, bound);
  const text = onlyFirst && takesLimit(statement) ? `${bound.text} LIMIT 1` : bound.text;
  let columns: string[];
  let rows: unknown[][];
  try {
    const cursor = storage.sql.exec(text, ...bound.values);
    columns = cursor.columnNames.map(originalName);
    rows = [...cursor.raw()];
  } catch (thrown) {
    throw sqliteError(storage, thrown, statement, bound);
  }
  return {
    columns,
    rows: (onlyFirst ? rows.slice(0, 1) : rows).map((row) =>
      row.map((value, at) => valueOf(value, columns[at]!, statement)),
    ),
  };
}

export function write(
  storage: DurableStorage,
  statement: ParsedStatement,
  params: BoundParams,
): Outcome {
  const table = read(storage, statement, params);
  const { changes, lastInsertRowId } = countersOf(storage);
  // After any other statement, SQLite still has the count of the last of these.
  const isCounted = /^(INSERT|REPLACE|UPDATE|DELETE)$/.test(statement.verb);
  return { ...table, changes: isCounted ? changes : 0, lastInsertRowId };
}

export function countersOf(storage: DurableStorage): Omit<Outcome, keyof Table> {
  const [row] = exec(storage, 'SELECT changes(), CAST(last_insert_rowid() AS TEXT)');
  const [changes, id] = row as [number, string];
  return { changes, lastInsertRowId: Number.isSafeInteger(Number(id)) ? Number(id) : BigInt(id) };
}

function takesLimit({ verb, outerWords }: ParsedStatement): boolean {
  return verb === 'SELECT' && !outerWords.includes('LIMIT') && !outerWords.includes('VALUES');
}

/**
 * The platform's SQLite takes an unknown "name" for text, so a misspelt column would give wrong rows.
 * It never does so for one in backticks.
 */
function checkQuotedNames(storage: DurableStorage, statement: ParsedStatement, bound: Bound): void {
  const { tokens, pragma, verb } = statement;
  const isQuoted = ({ text }: Token): boolean => /^".*"$/s.test(text);
  if (pragma || verb === 'EXPLAIN' || !tokens.some(isQuoted)) return;
  const replace = (token: Token): string | undefined =>
    isQuoted(token)
      ? `\`${token.text.slice(1, -1).replaceAll('""', '"').replaceAll('`', '``')}\` `
      : bound.replace(token);
  const text = rewrite(statement, replace);
  try {
    exec(storage, EXPLAIN + text, ...bound.values);
  } catch (thrown) {
    // Any other error comes again when the statement runs, in the words that it was written in.
    if (!/^no such column/.test((thrown as Error).message)) return;
    throw sqliteError(storage, thrown, statement, { ...bound, replace, text }, EXPLAIN.length);
  }
}

function valueOf(value: unknown, column: string, { sql }: ParsedStatement): SqlValue {
  if (typeof value === 'object' && value !== null) return new Uint8Array(value as ArrayBuffer);
  // An integer comes as the nearest double, and nothing tells it from a real of that size.
  if (typeof value === 'number' && Math.abs(value) >= 2 ** 53 && Math.abs(value) <= 2 ** 63) {
    throw refusedError(
      `Column ${column} has a number past 2^53, which a Durable Object may have rounded. Nothing ` +
        'was changed. Read it with CAST(column AS TEXT).',
      sql,
    );
  }
  return value as SqlValue;
}
