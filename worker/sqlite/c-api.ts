/** An address in the WebAssembly memory. */
export type Pointer = number;

/** The raw WebAssembly exports that we call. See https://sqlite.org/c3ref/funclist.html. */
export interface CApi {
  sqlite3_malloc(size: number): Pointer;
  sqlite3_free(memory: Pointer): void;

  sqlite3_open_v2(file: Pointer, db: Pointer, flags: number, vfs: Pointer): number;
  sqlite3_close_v2(db: Pointer): number;
  sqlite3_extended_errcode(db: Pointer): number;
  sqlite3_errmsg(db: Pointer): Pointer;
  sqlite3_error_offset(db: Pointer): number;
  sqlite3_get_autocommit(db: Pointer): number;
  sqlite3_txn_state(db: Pointer, schema: Pointer): number;
  sqlite3_changes(db: Pointer): number;
  sqlite3_total_changes(db: Pointer): number;
  sqlite3_last_insert_rowid(db: Pointer): bigint;
  sqlite3_set_last_insert_rowid(db: Pointer, id: bigint): void;
  sqlite3_limit(db: Pointer, limit: number, value: number): number;
  sqlite3_db_status(db: Pointer, op: number, now: Pointer, peak: Pointer, reset: number): number;
  sqlite3_file_control(db: Pointer, schema: Pointer, op: number, result: Pointer): number;
  sqlite3__wasm_db_config_ip(db: Pointer, op: number, value: number, result: Pointer): number;
  sqlite3_set_authorizer(db: Pointer, callback: Pointer, data: Pointer): number;
  sqlite3_progress_handler(db: Pointer, steps: number, callback: Pointer, data: Pointer): void;
  sqlite3_create_function(
    db: Pointer,
    name: Pointer,
    arity: number,
    flags: number,
    data: Pointer,
    scalar: Pointer,
    step: Pointer,
    final: Pointer,
  ): number;
  sqlite3_create_collation(
    db: Pointer,
    name: Pointer,
    encoding: number,
    data: Pointer,
    compare: Pointer,
  ): number;

  sqlite3_create_module(db: Pointer, name: Pointer, module: Pointer, data: Pointer): number;
  sqlite3_declare_vtab(db: Pointer, sql: Pointer): number;
  sqlite3_preupdate_hook(db: Pointer, callback: Pointer, data: Pointer): void;
  sqlite3_preupdate_old(db: Pointer, column: number, value: Pointer): number;
  sqlite3_preupdate_new(db: Pointer, column: number, value: Pointer): number;

  sqlite3_complete(sql: Pointer): number;
  sqlite3_prepare_v3(
    db: Pointer,
    sql: Pointer,
    length: number,
    flags: number,
    statement: Pointer,
    tail: Pointer,
  ): number;
  sqlite3_step(statement: Pointer): number;
  sqlite3_reset(statement: Pointer): number;
  sqlite3_clear_bindings(statement: Pointer): number;
  sqlite3_finalize(statement: Pointer): number;
  sqlite3_stmt_readonly(statement: Pointer): number;
  sqlite3_stmt_status(statement: Pointer, op: number, reset: number): number;

  sqlite3_bind_parameter_count(statement: Pointer): number;
  sqlite3_bind_parameter_name(statement: Pointer, index: number): Pointer;
  sqlite3_bind_null(statement: Pointer, index: number): number;
  sqlite3_bind_int(statement: Pointer, index: number, value: number): number;
  sqlite3_bind_int64(statement: Pointer, index: number, value: bigint): number;
  sqlite3_bind_double(statement: Pointer, index: number, value: number): number;
  sqlite3_bind_text: BindBytes;
  sqlite3_bind_blob: BindBytes;
  sqlite3_bind_pointer(
    statement: Pointer,
    index: number,
    value: Pointer,
    type: Pointer,
    free: Pointer,
  ): number;

  sqlite3_column_count(statement: Pointer): number;
  sqlite3_column_name(statement: Pointer, column: number): Pointer;
  sqlite3_column_value(statement: Pointer, column: number): Pointer;

  sqlite3_value_type(value: Pointer): number;
  sqlite3_value_double(value: Pointer): number;
  sqlite3_value_int64(value: Pointer): bigint;
  sqlite3_value_blob(value: Pointer): Pointer;
  sqlite3_value_bytes(value: Pointer): number;

  sqlite3_aggregate_context(context: Pointer, size: number): Pointer;
  sqlite3_result_int64(context: Pointer, value: bigint): void;
  sqlite3_result_double(context: Pointer, value: number): void;
  sqlite3_result_text(context: Pointer, bytes: Pointer, length: number, free: Pointer): void;
  sqlite3_result_blob(context: Pointer, bytes: Pointer, length: number, free: Pointer): void;
  sqlite3_result_error(context: Pointer, message: Pointer, length: number): void;
}

type BindBytes = (
  statement: Pointer,
  index: number,
  bytes: Pointer,
  length: number,
  free: Pointer,
) => number;

export const SQLITE_OK = 0;
export const SQLITE_ROW = 100;
export const SQLITE_DONE = 101;

export const SQLITE_INTEGER = 1;
export const SQLITE_FLOAT = 2;
export const SQLITE_TEXT = 3;
export const SQLITE_BLOB = 4;
export const SQLITE_NULL = 5;

/** Tells SQLite to copy bound bytes. */
export const SQLITE_TRANSIENT = -1;
