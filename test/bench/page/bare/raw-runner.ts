// Cached statements, bound and read through the raw WebAssembly exports.

import type { Database, Sqlite3Static } from '@sqlite.org/sqlite-wasm';
import type { Value } from './messages.js';

type Exports = Record<
  | 'sqlite3_bind_double'
  | 'sqlite3_bind_int'
  | 'sqlite3_bind_null'
  | 'sqlite3_bind_text'
  | 'sqlite3_column_bytes'
  | 'sqlite3_column_double'
  | 'sqlite3_column_text'
  | 'sqlite3_column_type'
  | 'sqlite3_reset'
  | 'sqlite3_step',
  (...args: number[]) => number
>;

const SCRATCH_BYTES = 65_536;
const SQLITE_STATIC = 0;

export function createRunner({ capi, wasm }: Sqlite3Static, db: Database) {
  const c = wasm.exports as Exports;
  const { SQLITE_ROW, SQLITE_TEXT, SQLITE_NULL } = capi;
  const encoder = new TextEncoder();
  const decoder = new TextDecoder();
  // One run's text lies here side by side, so that SQLite need not copy it.
  const scratch = wasm.alloc(SCRATCH_BYTES);
  let scratchUsed = 0;

  let view = wasm.heap8u();
  // Growing the memory empties the views of it.
  const heap = () => (view.length ? view : (view = wasm.heap8u()));

  const statements = new Map<string, { pointer: number; arity: number; columns: string[] }>();

  function prepare(sql: string) {
    const prepared = db.prepare(sql);
    const statement = {
      pointer: prepared.pointer!,
      arity: prepared.parameterCount,
      columns: prepared.columnCount ? prepared.getColumnNames() : [],
    };
    statements.set(sql, statement);
    return statement;
  }

  function bind(statement: number, index: number, value: Value): number {
    if (value === null) return c.sqlite3_bind_null(statement, index);
    if (typeof value === 'number') {
      return (value | 0) === value
        ? c.sqlite3_bind_int(statement, index, value)
        : c.sqlite3_bind_double(statement, index, value);
    }
    const start = scratch + scratchUsed;
    const { written } = encoder.encodeInto(value, heap().subarray(start, scratch + SCRATCH_BYTES));
    scratchUsed += written;
    return c.sqlite3_bind_text(statement, index, start, written, SQLITE_STATIC);
  }

  function read(statement: number, column: number): Value {
    const type = c.sqlite3_column_type(statement, column);
    if (type === SQLITE_NULL) return null;
    if (type !== SQLITE_TEXT) return c.sqlite3_column_double(statement, column);
    const start = c.sqlite3_column_text(statement, column);
    const end = start + c.sqlite3_column_bytes(statement, column);
    return decoder.decode(heap().subarray(start, end));
  }

  return (sql: string, params: Value[], times: number) => {
    const { pointer, arity, columns } = statements.get(sql) ?? prepare(sql);
    const values: Value[] = [];
    for (let run = 0, at = 0; run < times; run++) {
      scratchUsed = 0;
      for (let index = 1; index <= arity; index++) bind(pointer, index, params[at++] as Value);
      while (c.sqlite3_step(pointer) === SQLITE_ROW) {
        for (let column = 0; column < columns.length; column++) values.push(read(pointer, column));
      }
      if (c.sqlite3_reset(pointer) !== 0) throw new Error(capi.sqlite3_errmsg(db));
    }
    return { columns, values };
  };
}
