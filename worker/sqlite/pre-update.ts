// SQLite's pre-update hook. Unlike a trigger, it sees what REPLACE deletes, and changes no plan.

import type { SqlValue } from '../../src/contract/values/value.js';
import { SQLITE_OK, type Pointer } from './c-api.js';
import type { Connection } from './connection.js';
import { copyValue, type StoredValue } from './stored-value.js';
import type { Wasm } from './wasm.js';

const [DELETE, INSERT] = [9, 18];

/** One version of a row that is about to change. It can be read only during the hook's call. */
export interface RowVersion {
  /** Means nothing in a table without one. */
  rowid: bigint;
  value(column: number): SqlValue;
  stored(column: number): StoredValue;
}

/** It must not throw, nor run a statement. */
export type RowListener = (
  database: string,
  table: string,
  before: RowVersion | undefined,
  after: RowVersion | undefined,
) => void;

/** Gives a switch for the listener, which is off at first. A connection can have only one. */
export function hookRowChanges(
  connection: Connection,
  listener: RowListener,
): (on: boolean) => void {
  const { wasm } = connection;
  const [databaseAt, tableAt] = [nameReader(wasm), nameReader(wasm)];
  const before = versionOf(connection, wasm.c.sqlite3_preupdate_old);
  const after = versionOf(connection, wasm.c.sqlite3_preupdate_new);
  const hook = connection.install('v(ppippjj)', (_, __, op, database, table, from, to) => {
    before.rowid = BigInt(from);
    after.rowid = BigInt(to);
    listener(
      databaseAt(database),
      tableAt(table),
      op === INSERT ? undefined : before,
      op === DELETE ? undefined : after,
    );
  });
  let isOn = false;
  const register = (): void => wasm.c.sqlite3_preupdate_hook(connection.db, isOn ? hook : 0, 0);
  connection.setUp(register);
  return (on) => {
    if (on === isOn) return;
    isOn = on;
    register();
    // A `DELETE FROM t` that was compiled without the hook empties its table unseen.
    if (on) connection.expireStatements();
  };
}

function versionOf(
  connection: Connection,
  read: (db: Pointer, column: number, value: Pointer) => number,
): RowVersion {
  const { wasm } = connection;
  const pointerAt = (column: number): Pointer => {
    if (read(connection.db, column, wasm.out) !== SQLITE_OK) throw connection.lastError();
    return wasm.readWord(wasm.out);
  };
  return {
    rowid: 0n,
    value: (column) => wasm.readValue(pointerAt(column)),
    stored: (column) => copyValue(wasm, pointerAt(column)),
  };
}

/** A bulk write names the same table for each row, and comparing costs less than decoding. */
function nameReader(wasm: Wasm): (at: Pointer) => string {
  let bytes = new Uint8Array(1);
  let name = '';
  return (at) => {
    const heap = wasm.heap();
    let same = 0;
    while (same < bytes.length && bytes[same] === heap[at + same]) same++;
    if (same === bytes.length) return name;
    bytes = heap.slice(at, heap.indexOf(0, at) + 1);
    return (name = wasm.readString(at)!);
  };
}
