// Virtual tables that serve rows from JavaScript. They are in no schema, and need no write.
// See https://sqlite.org/vtab.html.

import { SQLITE_OK, type Pointer } from './c-api.js';
import type { Connection } from './connection.js';
import { setStoredResult, type StoredValue } from './stored-value.js';

const SQLITE_NOMEM = 7;
const MODULE_BYTES = 100;
/** Where the methods are in an `sqlite3_module`. Without `xCreate`, its name alone makes a table. */
const METHODS_AT = 8;
const TABLE_BYTES = 12;
/** In an `sqlite3_index_info`. */
const [ESTIMATED_COST_AT, ESTIMATED_ROWS_AT] = [40, 48];

export interface ServedRow {
  rowid: bigint;
  values: StoredValue[];
}

/** All its tables serve the same rows, so a statement may name only one of them, once. */
export class RowTables {
  rows: readonly ServedRow[] = [];
  #at = 0;
  #module: Pointer | undefined;
  readonly #declarations: string[] = [];

  constructor(
    private readonly connection: Connection,
    private readonly prefix: string,
  ) {}

  /** The name of a table with these columns, given as in `CREATE TABLE`. */
  nameFor(columns: string): string {
    const declaration = `CREATE TABLE x(${columns})`;
    const known = this.#declarations.indexOf(declaration);
    if (known >= 0) return this.prefix + known;
    const id = this.#declarations.push(declaration) - 1;
    const { connection } = this;
    const { wasm } = connection;
    const module = (this.#module ??= this.#makeModule());
    const name = wasm.constant(this.prefix + id);
    connection.setUp(() => wasm.c.sqlite3_create_module(connection.db, name, module, id));
    return this.prefix + id;
  }

  #makeModule(): Pointer {
    const { connection } = this;
    const { wasm } = connection;
    const { c } = wasm;
    const view = (): DataView => new DataView(wasm.heap().buffer);
    const allocateInto = (result: Pointer): number => {
      const memory = c.sqlite3_malloc(TABLE_BYTES);
      if (memory === 0) return SQLITE_NOMEM;
      wasm.heap().fill(0, memory, memory + TABLE_BYTES);
      wasm.writeWord(result, memory);
      return SQLITE_OK;
    };
    const method = (arity: number, body: (...args: number[]) => number | void): Pointer =>
      connection.install(`i(${'p'.repeat(arity)})`, (...args) => {
        try {
          return body(...args) ?? SQLITE_OK;
        } catch {
          return SQLITE_NOMEM;
        }
      });
    const free = method(1, (memory) => c.sqlite3_free(memory));
    const methods = {
      connect: method(6, (db, id, _, __, result) => {
        const code = c.sqlite3_declare_vtab(db, wasm.constant(this.#declarations[id]!));
        return code === SQLITE_OK ? allocateInto(result) : code;
      }),
      // It uses no constraint, and is so cheap that a join starts from it.
      bestIndex: method(2, (_, info) => {
        view().setFloat64(info + ESTIMATED_COST_AT, 1, true);
        view().setBigInt64(info + ESTIMATED_ROWS_AT, 1n, true);
      }),
      disconnect: free,
      destroy: free,
      open: method(2, (_, result) => allocateInto(result)),
      close: free,
      filter: method(5, () => void (this.#at = 0)),
      next: method(1, () => void this.#at++),
      eof: method(1, () => Number(this.#at >= this.rows.length)),
      column: method(3, (_, context, column) =>
        setStoredResult(wasm, context, this.rows[this.#at]!.values[column]!),
      ),
      rowid: method(2, (_, result) => view().setBigInt64(result, this.rows[this.#at]!.rowid, true)),
    };
    const module = wasm.allocate(MODULE_BYTES);
    wasm.heap().fill(0, module, module + MODULE_BYTES);
    for (const [i, pointer] of Object.values(methods).entries()) {
      wasm.writeWord(module + METHODS_AT + 4 * i, pointer);
    }
    return module;
  }
}
