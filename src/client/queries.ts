import { check } from '../check.js';
import type { Progress, Request, RequestType, Result, WriteResult } from '../contract/protocol.js';
import { mapRows, type RowMapping } from '../rows/row-mapping.js';
import { bindParams } from '../statement/params.js';
import {
  areCallOptions,
  bindStatement,
  checkSqlText,
  type ReadyStatement,
  type Statement,
} from '../statement/statement.js';
import { warnOfOption } from '../unknown-options.js';
import { addParamRow, type ParamRows } from '../contract/values/param-rows.js';
import type { Params, Row } from '../contract/values/value.js';
import type { ExecuteResult, Queryable, StatementArguments, WriteOptions } from './database.js';

/** Sends a request, and resolves with its answer. */
export type Caller = <T extends RequestType>(
  request: Request<T> & { type: T },
  signal?: AbortSignal,
  onProgress?: (progress: Progress) => void,
) => Promise<Result<T>>;

/** The methods that a database and a transaction share. They differ only in how they call. */
export abstract class Queries implements Queryable {
  protected abstract call: Caller;

  async query<R>(...args: StatementArguments<R>): Promise<R[]> {
    const { statement, mapping, signal } = readArguments(args);
    return mapRows(await this.call({ type: 'query', statement }, signal), mapping);
  }

  async queryOne<R>(...args: StatementArguments<R>): Promise<R | null> {
    const { statement, mapping, signal } = readArguments(args);
    const packed = await this.call({ type: 'query', statement, maxRows: 1 }, signal);
    return (await mapRows<R>(packed, mapping))[0] ?? null;
  }

  async execute<R>(...args: StatementArguments<R, WriteOptions>): Promise<ExecuteResult<R>> {
    const { statement, mapping, signal, options } = readArguments(args);
    const undo = undoOf(options);
    return unpackResult(await this.call({ type: 'execute', statement, undo }, signal), mapping);
  }

  async executeMany<R>(
    sql: string,
    rows: Iterable<Params>,
    options?: WriteOptions,
  ): Promise<ExecuteResult<R>> {
    checkSqlText(sql, 'executeMany');
    check(
      typeof rows?.[Symbol.iterator] === 'function',
      'executeMany takes a list with the parameters of each run.',
    );
    const paramRows: ParamRows = { values: [], sets: [] };
    for (const params of rows) addParamRow(paramRows, bindParams(params, sql));
    return unpackResult(
      await this.call(
        { type: 'executeMany', sql, paramRows, undo: undoOf(options) },
        signalOf(options),
      ),
    );
  }

  async batch(list: readonly Statement[], options?: WriteOptions): Promise<ExecuteResult[]> {
    check(Array.isArray(list), 'batch takes an array of statements.');
    const ready = Array.from(list, (statement: Statement) => bindStatement(statement));
    const statements = ready.map(({ statement }) => statement);
    const results = await this.call(
      { type: 'batch', statements, undo: undoOf(options) },
      signalOf(options),
    );
    const unpacked: ExecuteResult[] = [];
    for (const [i, result] of results.entries()) {
      const next = unpackResult<Row>(result, ready[i]!.mapping);
      unpacked.push(next instanceof Promise ? await next : next);
    }
    return unpacked;
  }

  async executeScript(text: string, options?: WriteOptions): Promise<void> {
    const sql = checkSqlText(text, 'executeScript');
    await this.call({ type: 'executeScript', sql, undo: undoOf(options) }, signalOf(options));
  }
}

export function readArguments([statement, second, third]: StatementArguments): ReadyStatement & {
  signal?: AbortSignal;
  options?: WriteOptions;
} {
  const hasOptionsSecond = areCallOptions(statement, second);
  const options = hasOptionsSecond ? (second as WriteOptions) : third;
  return {
    ...bindStatement(statement, hasOptionsSecond ? undefined : second),
    signal: signalOf(options),
    options,
  };
}

export function undoOf(options: WriteOptions | undefined): WriteOptions['undo'] {
  const undo = options?.undo;
  check(/^(undefined|boolean|string)$/.test(typeof undo), 'undo must be a boolean or a string.');
  return undo;
}

function signalOf(options: WriteOptions | undefined): AbortSignal | undefined {
  for (const name in options)
    if (name !== 'signal' && name !== 'undo')
      warnOfOption('a call on the database', name, 'signal');
  return options?.signal;
}

function unpackResult<R>(
  { changes, lastInsertRowId, rows: packed }: WriteResult,
  mapping?: RowMapping,
): ExecuteResult<R> | Promise<ExecuteResult<R>> {
  const withRows = (rows: R[]): ExecuteResult<R> => ({ changes, lastInsertRowId, rows });
  const rows = packed ? mapRows<R>(packed, mapping) : [];
  // Without a needless wait, so that writes resolve in the order in which they were answered.
  return Array.isArray(rows) ? withRows(rows) : rows.then(withRows);
}
