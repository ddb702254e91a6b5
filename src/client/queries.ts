import { check } from '../check.js';
import type { BoundStatement, Request, RequestType, Result, WriteResult } from '../protocol.js';
import { unpackRows } from '../rows/unpack-rows.js';
import { bindParams } from '../statement/params.js';
import { bindStatement, checkSqlText, type Statement } from '../statement/statement.js';
import { addParamRow, type ParamRows } from '../values/param-rows.js';
import type { Params } from '../values/value.js';
import type { CallOptions, ExecuteResult, Queryable, StatementArguments } from './database.js';

/** Sends a request, and resolves with its answer. */
export type Caller = <T extends RequestType>(
  request: Request<T> & { type: T },
  signal?: AbortSignal,
) => Promise<Result<T>>;

/** The methods that a database and a transaction share. They differ only in how they call. */
export abstract class Queries implements Queryable {
  protected abstract call: Caller;

  async query<R>(...args: StatementArguments): Promise<R[]> {
    const { statement, signal } = readArguments(args);
    return unpackRows(await this.call({ type: 'query', statement }, signal)) as R[];
  }

  async queryOne<R>(...args: StatementArguments): Promise<R | null> {
    const { statement, signal } = readArguments(args);
    const [row] = unpackRows(await this.call({ type: 'query', statement, maxRows: 1 }, signal));
    return (row as R) ?? null;
  }

  async execute<R>(...args: StatementArguments): Promise<ExecuteResult<R>> {
    const { statement, signal } = readArguments(args);
    return unpackResult(await this.call({ type: 'execute', statement }, signal));
  }

  async executeMany<R>(
    sql: string,
    rows: Iterable<Params>,
    options?: CallOptions,
  ): Promise<ExecuteResult<R>> {
    checkSqlText(sql, 'executeMany');
    check(
      typeof rows?.[Symbol.iterator] === 'function',
      'executeMany takes a list with one set of parameters for each run.',
    );
    const paramRows: ParamRows = { values: [], sets: [] };
    for (const params of rows) addParamRow(paramRows, bindParams(params, sql));
    return unpackResult(await this.call({ type: 'executeMany', sql, paramRows }, options?.signal));
  }

  async batch(list: readonly Statement[], options?: CallOptions): Promise<ExecuteResult[]> {
    check(Array.isArray(list), 'batch takes an array of statements.');
    const statements = Array.from(list, (statement: Statement) => bindStatement(statement));
    const results = await this.call({ type: 'batch', statements }, options?.signal);
    return results.map((result) => unpackResult(result));
  }

  async executeScript(text: string, options?: CallOptions): Promise<void> {
    const sql = checkSqlText(text, 'executeScript');
    await this.call({ type: 'executeScript', sql }, options?.signal);
  }
}

export function readArguments([statement, second, third]: StatementArguments): {
  statement: BoundStatement;
  signal?: AbortSignal;
} {
  // Only a statement that carries its parameters can have the options second.
  const hasOptionsSecond =
    typeof statement !== 'string' &&
    typeof second === 'object' &&
    second !== null &&
    !Array.isArray(second) &&
    Object.keys(second).every((key) => key === 'signal');
  return {
    statement: bindStatement(statement, hasOptionsSecond ? undefined : second),
    signal: (hasOptionsSecond ? (second as CallOptions) : third)?.signal,
  };
}

function unpackResult<R>({ changes, lastInsertRowId, rows }: WriteResult): ExecuteResult<R> {
  return { changes, lastInsertRowId, rows: rows ? (unpackRows(rows) as R[]) : [] };
}
