// SQLite's pre-update hook. Unlike a trigger, it sees what REPLACE deletes, and changes no plan.

import type { SqlValue } from '../../src/contract/values/value.js';
import { SQLITE_OK, type Pointer } from './c-api.js';
import type { Connection } from './connection.js';
import { copyValue, type StoredValue } from './stored-value.js';
import type { Wasm } from './wasm.js';

const [DELETE, INSERT] = [9, 18];
const MAX_NAMES = 64;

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

/** A connection has one hook, which its listeners share. */
const switches = new WeakMap<Connection, (listener: RowListener, on: boolean) => void>();

/** Gives a switch for the listener, which is off at first. */
export function hookRowChanges(
  connection: Connection,
  listener: RowListener,
): (on: boolean) => void {
  if (!switches.has(connection)) switches.set(connection, installHook(connection));
  return (on) => switches.get(connection)!(listener, on);
}

function installHook(connection: Connection): (listener: RowListener, on: boolean) => void {
  const { wasm } = connection;
  const listeners = new Set<RowListener>();
  const [databaseAt, tableAt] = [nameReader(wasm), nameReader(wasm)];
  const before = versionOf(connection, wasm.c.sqlite3_preupdate_old);
  const after = versionOf(connection, wasm.c.sqlite3_preupdate_new);
  const hook = connection.install('v(ppippjj)', (_, __, op, database, table, from, to) => {
    before.rowid = BigInt(from);
    after.rowid = BigInt(to);
    for (const listener of listeners) {
      listener(
        databaseAt(database),
        tableAt(table),
        op === INSERT ? undefined : before,
        op === DELETE ? undefined : after,
      );
    }
  });
  const register = (): void =>
    wasm.c.sqlite3_preupdate_hook(connection.db, listeners.size > 0 ? hook : 0, 0);
  connection.setUp(register);
  return (listener, on) => {
    if (on === listeners.has(listener)) return;
    if (on) listeners.add(listener);
    else listeners.delete(listener);
    register();
    // A `DELETE FROM t` that was compiled without the hook empties its table unseen.
    if (on && listeners.size === 1) connection.expireStatements();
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

/** A bulk write names the same few tables for each row, and comparing costs less than decoding. */
function nameReader(wasm: Wasm): (at: Pointer) => string {
  const known = new Map<Pointer, { bytes: Uint8Array; name: string }>();
  return (at) => {
    const heap = wasm.heap();
    const last = known.get(at);
    let same = 0;
    while (last && same < last.bytes.length && last.bytes[same] === heap[at + same]) same++;
    if (same === last?.bytes.length) return last.name;
    if (known.size >= MAX_NAMES) known.clear();
    const name = wasm.readString(at)!;
    known.set(at, { bytes: heap.slice(at, heap.indexOf(0, at) + 1), name });
    return name;
  };
}
