import { DatabaseError } from '../../src/contract/errors.js';
import type { Pointer } from './c-api.js';
import { withLimitNamed } from './limits.js';
import type { Wasm } from './wasm.js';

/** One step of a statement, as SQLite tells it while preparing. */
export interface Action {
  code: number;
  first?: string;
  second?: string;
  database?: string;
  trigger?: string;
}

/** Returns 0 to allow an action, 1 to deny it, or 2 to turn it into nothing. */
export type Authorizer = (action: Action) => 0 | 1 | 2;

/** The part of a connection that its statements need: SQLite's handle, and its errors. */
export class Handle {
  db: Pointer = 0;
  /** Set for the length of one prepare. Installing it anew would expire every statement. */
  authorizer: Authorizer | undefined;
  /** Lets the storage say what an I/O error really was. */
  explainIoError: (code: string) => DatabaseError | undefined = () => undefined;
  /** A collation has no way to tell SQLite of an error. It leaves it here, for the step to throw. */
  failure: DatabaseError | undefined;

  constructor(readonly wasm: Wasm) {}

  /** The error of the call that just failed. */
  lastError(sql?: string): DatabaseError {
    const { c } = this.wasm;
    const code = this.wasm.codeName(c.sqlite3_extended_errcode(this.db));
    const explained = /^SQLITE_(IOERR|FULL|CANTOPEN)/.test(code)
      ? this.explainIoError(code)
      : undefined;
    const message =
      explained?.message ?? withLimitNamed(this.wasm.readString(c.sqlite3_errmsg(this.db))!);
    return new DatabaseError(explained?.code ?? code, message, { sql });
  }
}
