import type { SqlValue } from '../../src/contract/values/value.js';
import { SQLITE_OK, type Pointer } from './c-api.js';
import { Handle } from './handle.js';
import { setLimits } from './limits.js';
import type { RawStatement } from './raw-statement.js';
import { SqlReader } from './sql-reader.js';
import type { Wasm } from './wasm.js';

const OPEN_READ_WRITE_CREATE = 0x06;
const DBCONFIG_ENABLE_FKEY = 1002;
const DBCONFIG_NO_CKPT_ON_CLOSE = 1006;
const DBCONFIG_DQS_DML = 1013;
const DBCONFIG_DQS_DDL = 1014;
const DBSTATUS_DEFERRED_FKS = 10;
const TXN_WRITE = 2;
/** A few rows' worth, since one step over a long value can take as long as a million others. */
const STEPS_PER_PROGRESS_CALL = 32;

/** An open SQLite database. */
export class Connection extends Handle {
  /** Called now and then while a statement runs. Returning true stops the statement. */
  onProgress: () => boolean = () => false;
  /** Called now and then during any long work, when no message can get in. */
  onBusy: () => void = () => {};
  /** The functions, in lower case, whose results can depend on what was called or written before. */
  readonly statefulFunctions = new Set(['last_insert_rowid']);
  /** About how many steps its statements have taken. Past `stepLimit`, each is interrupted. */
  steps = 0;
  stepLimit = Infinity;
  readonly #authorize: Pointer;
  readonly #callbacks: Pointer[] = [];
  /** What must be done again for each file that it opens. */
  readonly #setUpSteps: (() => void)[] = [];
  readonly #ownStatements = new Map<string, RawStatement>();

  constructor(wasm: Wasm, file: string, vfs?: string) {
    super(wasm);
    const { c } = wasm;
    this.reopen(file, vfs);
    this.#authorize = this.install('i(pipppp)', (_, code, first, second, database, trigger) =>
      this.authorizer
        ? this.authorizer({
            code,
            first: wasm.readString(first),
            second: wasm.readString(second),
            database: wasm.readString(database),
            trigger: wasm.readString(trigger),
          })
        : 0,
    );
    this.setUp(() => setLimits(wasm, this.db));
    this.setUp(() => c.sqlite3_set_authorizer(this.db, this.#authorize, 0));
    const progress = this.install('i(p)', () =>
      (this.steps += STEPS_PER_PROGRESS_CALL) > this.stepLimit || this.onProgress() ? 1 : 0,
    );
    this.setUp(() => c.sqlite3_progress_handler(this.db, STEPS_PER_PROGRESS_CALL, progress, 0));
  }

  /** Turns to another file, with the same functions. Every other statement must have been finalized. */
  reopen(file: string, vfs?: string): void {
    const { wasm } = this;
    this.#closeFile();
    const vfsName = vfs ? wasm.constant(vfs) : 0;
    const code = wasm.c.sqlite3_open_v2(
      wasm.constant(file),
      wasm.out,
      OPEN_READ_WRITE_CREATE,
      vfsName,
    );
    this.db = wasm.readWord(wasm.out);
    if (code !== SQLITE_OK) throw this.lastError();
    // It costs no more writing, and keeps the record of requests from lingering in an export's pages.
    this.runOnce('PRAGMA secure_delete = FAST');
    for (const step of this.#setUpSteps) step();
  }

  get inTransaction(): boolean {
    return this.wasm.c.sqlite3_get_autocommit(this.db) === 0;
  }

  /** The open transaction has written to the stored database, and not just to TEMP tables. */
  get hasStoredWrites(): boolean {
    return this.wasm.c.sqlite3_txn_state(this.db, this.wasm.constant('main')) === TXN_WRITE;
  }

  /** Committing now would fail on a deferred foreign key. */
  get hasDeferredViolations(): boolean {
    const { c, out } = this.wasm;
    c.sqlite3_db_status(this.db, DBSTATUS_DEFERRED_FKS, out, out + 4, 0);
    return this.wasm.readWord(out) !== 0;
  }

  get changes(): number {
    return this.wasm.c.sqlite3_changes(this.db);
  }

  get totalChanges(): number {
    return this.wasm.c.sqlite3_total_changes(this.db);
  }

  get lastInsertRowId(): number | bigint {
    const id = this.wasm.c.sqlite3_last_insert_rowid(this.db);
    return Number.isSafeInteger(Number(id)) ? Number(id) : id;
  }

  set lastInsertRowId(id: number | bigint) {
    this.wasm.c.sqlite3_set_last_insert_rowid(this.db, BigInt(id));
  }

  get userVersion(): number {
    return this.pragma('user_version');
  }

  /** Nothing has been made in it yet. */
  get isEmpty(): boolean {
    return this.runOnce('SELECT 1 FROM sqlite_schema LIMIT 1').length === 0;
  }

  /** Nothing has ever been committed to it. Its header alone could say so falsely. */
  get isNew(): boolean {
    return this.pragma('schema_version') === 0 && this.userVersion === 0 && this.isEmpty;
  }

  /** Reads a setting that is a number. */
  pragma(name: string): number {
    return this.runOnce<[number]>(`PRAGMA ${name}`)[0]![0];
  }

  /** Keeps `close` from deleting the WAL, which the next open would have to make again. */
  keepWalOnClose(): void {
    this.wasm.c.sqlite3__wasm_db_config_ip(this.db, DBCONFIG_NO_CKPT_ON_CLOSE, 1, 0);
  }

  /** In any statement, what is in double quotes and names no column is then text. */
  allowDoubleQuotedText(on: boolean): void {
    this.wasm.c.sqlite3__wasm_db_config_ip(this.db, DBCONFIG_DQS_DML, on ? 1 : 0, 0);
    this.wasm.c.sqlite3__wasm_db_config_ip(this.db, DBCONFIG_DQS_DDL, on ? 1 : 0, 0);
  }

  /** For text in `CREATE TABLE` and `CREATE INDEX`. A schema that is loaded may always have them. */
  withDoubleQuotesInSchema<T>(work: () => T): T {
    this.wasm.c.sqlite3__wasm_db_config_ip(this.db, DBCONFIG_DQS_DDL, 1, 0);
    try {
      return work();
    } finally {
      this.allowDoubleQuotedText(false);
    }
  }

  /** Unlike the pragma, this works inside a transaction too. */
  enforceForeignKeys(on: boolean): void {
    this.wasm.c.sqlite3__wasm_db_config_ip(this.db, DBCONFIG_ENABLE_FKEY, on ? 1 : 0, 0);
  }

  /** Has each statement compiled anew before it next starts, as setting an authorizer does. */
  expireStatements(): void {
    this.wasm.c.sqlite3_set_authorizer(this.db, this.#authorize, 0);
  }

  /** Runs one of our own statements, which stays prepared. Its text must be a constant. */
  run<R extends SqlValue[]>(sql: string, params: (SqlValue | RawStatement)[] = []): R[] {
    let statement = this.#ownStatements.get(sql);
    if (!statement) this.#ownStatements.set(sql, (statement = this.prepare(sql)));
    return statement.all(params) as R[];
  }

  /** Runs one of our own statements that is not worth keeping, or is a pragma. */
  runOnce<R extends SqlValue[]>(sql: string): R[] {
    const statement = this.prepare(sql);
    try {
      return statement.all([]) as R[];
    } finally {
      statement.finalize();
    }
  }

  prepare(sql: string): RawStatement {
    return SqlReader.over(this, sql, (reader) => reader.prepare());
  }

  /** Does `step` now, and again for each file that it opens. */
  setUp(step: () => void): void {
    this.#setUpSteps.push(step);
    step();
  }

  /** Makes a function callable from C, for as long as this lives. */
  install(signature: string, callback: (...args: number[]) => number | void): Pointer {
    const pointer = this.wasm.installCallback(signature, callback);
    this.#callbacks.push(pointer);
    return pointer;
  }

  /** Every other statement must have been finalized. */
  close(): void {
    this.#closeFile();
    for (const callback of this.#callbacks.splice(0)) this.wasm.uninstallCallback(callback);
  }

  #closeFile(): void {
    for (const statement of this.#ownStatements.values()) statement.finalize();
    this.#ownStatements.clear();
    if (this.db) this.wasm.c.sqlite3_close_v2(this.db);
    this.db = 0;
  }
}
