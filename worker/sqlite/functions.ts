// Lets SQL call JavaScript. Nothing may be thrown through SQLite, whose state it would leave broken.

import { DatabaseError, messageOf } from '../../src/contract/errors.js';
import { decodeText, encodeText } from '../../src/contract/values/utf8.js';
import type { SqlValue } from '../../src/contract/values/value.js';
import { SQLITE_NULL, SQLITE_BLOB, SQLITE_TRANSIENT, type Pointer } from './c-api.js';
import type { Connection } from './connection.js';
import { maxEncodedLength, type Wasm } from './wasm.js';

const [UTF8, DETERMINISTIC, INNOCUOUS] = [1, 0x800, 0x200000];

/** The arguments of one call. They are read only when they are asked for. */
export class Arguments {
  count = 0;
  #values: Pointer = 0;

  constructor(private readonly wasm: Wasm) {}

  at(count: number, values: Pointer): this {
    this.count = count;
    this.#values = values;
    return this;
  }

  value(index: number): SqlValue {
    return this.wasm.readValue(this.#pointer(index));
  }

  all(): SqlValue[] {
    return Array.from({ length: this.count }, (_, index) => this.value(index));
  }

  isNull(index: number): boolean {
    return this.wasm.c.sqlite3_value_type(this.#pointer(index)) === SQLITE_NULL;
  }

  /** Undefined for any other type. Valid until the next call into SQLite. */
  blob(index: number): Uint8Array | undefined {
    const value = this.#pointer(index);
    return this.wasm.c.sqlite3_value_type(value) === SQLITE_BLOB
      ? this.wasm.viewValue(value)
      : undefined;
  }

  /** As `CAST(… AS TEXT)` gives it. */
  text(index: number): string {
    return decodeText(this.wasm.viewValue(this.#pointer(index)));
  }

  #pointer(index: number): Pointer {
    return this.wasm.readWord(this.#values + index * 4);
  }
}

export interface Signature {
  name: string;
  /** -1 for any number. */
  arity: number;
  isDeterministic?: boolean;
}

export function defineFunction(
  connection: Connection,
  signature: Signature,
  body: (args: Arguments) => unknown,
): void {
  const { wasm } = connection;
  const args = new Arguments(wasm);
  const call = connection.install('v(pip)', (context, count, values) => {
    try {
      setResult(wasm, context, body(args.at(count, values)));
    } catch (error) {
      setError(wasm, context, signature.name, error);
    }
  });
  if (!signature.isDeterministic) connection.statefulFunctions.add(signature.name.toLowerCase());
  register(connection, signature, call, 0, 0);
}

export interface Aggregation<State> {
  start(): State;
  step(state: State, args: Arguments): State;
  result(state: State): unknown;
}

export function defineAggregate<State>(
  connection: Connection,
  signature: Signature,
  { start, step, result }: Aggregation<State>,
): void {
  const { wasm } = connection;
  const args = new Arguments(wasm);
  /** By the memory that SQLite keeps for each group. It ends every group, even after an error. */
  const states = new Map<Pointer, State>();
  const stateOf = (group: Pointer): State => (states.has(group) ? states.get(group)! : start());
  const onRow = connection.install('v(pip)', (context, count, values) => {
    const group = wasm.c.sqlite3_aggregate_context(context, 1);
    try {
      states.set(group, step(stateOf(group), args.at(count, values)));
    } catch (error) {
      setError(wasm, context, signature.name, error);
    }
  });
  const onEnd = connection.install('v(p)', (context) => {
    const group = wasm.c.sqlite3_aggregate_context(context, 0);
    try {
      setResult(wasm, context, result(stateOf(group)));
    } catch (error) {
      setError(wasm, context, signature.name, error);
    }
    states.delete(group);
  });
  register(connection, signature, 0, onRow, onEnd);
}

export function defineCollation(
  connection: Connection,
  name: string,
  compare: (a: string, b: string) => number,
): void {
  const { wasm } = connection;
  const textAt = (start: Pointer, length: number): string =>
    decodeText(wasm.heap().subarray(start, start + length));
  const call = connection.install('i(pipip)', (_, lengthA, a, lengthB, b) => {
    // A whole sort is one step of SQLite's, so nothing else would stop it or tell that it is at work.
    if (!connection.failure && connection.onProgress())
      connection.failure = new DatabaseError('SQLITE_INTERRUPT', 'interrupted');
    if (connection.failure) return 0;
    try {
      const order = compare(textAt(a, lengthA), textAt(b, lengthB));
      if (typeof order !== 'number' || Number.isNaN(order))
        throw new Error('it must return a number.');
      return Math.sign(order);
    } catch (error) {
      connection.failure = new DatabaseError(
        'SQLITE_ERROR',
        `The collation ${name} failed: ${causeOf(error)}`,
      );
      return 0;
    }
  });
  connection.setUp(() =>
    wasm.c.sqlite3_create_collation(connection.db, wasm.constant(name), UTF8, 0, call),
  );
}

/** Defines a function that gives NULL, or a collation that finds all text equal. Returns its removal. */
export function defineStandIn(
  connection: Connection,
  kind: 'function' | 'collation',
  name: string,
): () => void {
  const { wasm, db } = connection;
  const define = (call: Pointer): void => {
    const text = wasm.allocateString(name);
    if (kind === 'collation') wasm.c.sqlite3_create_collation(db, text, UTF8, 0, call);
    else
      wasm.c.sqlite3_create_function(db, text, -1, UTF8 | INNOCUOUS | DETERMINISTIC, 0, call, 0, 0);
    wasm.c.sqlite3_free(text);
  };
  define(connection.install(kind === 'collation' ? 'i(pipip)' : 'v(pip)', () => 0));
  return () => define(0);
}

function register(
  connection: Connection,
  { name, arity, isDeterministic }: Signature,
  ...callbacks: [call: Pointer, onRow: Pointer, onEnd: Pointer]
): void {
  const { wasm } = connection;
  const flags = UTF8 | INNOCUOUS | (isDeterministic ? DETERMINISTIC : 0);
  connection.setUp(() =>
    wasm.c.sqlite3_create_function(
      connection.db,
      wasm.constant(name),
      arity,
      flags,
      0,
      ...callbacks,
    ),
  );
}

/** As a parameter would be bound, except that undefined is NULL. */
function setResult(wasm: Wasm, context: Pointer, value: unknown): void {
  const { c } = wasm;
  if (value === undefined || value === null) return;
  if (typeof value === 'number' || typeof value === 'boolean') {
    const number = Number(value);
    return Number.isSafeInteger(number)
      ? c.sqlite3_result_int64(context, BigInt(number))
      : c.sqlite3_result_double(context, number);
  }
  if (typeof value === 'bigint' && BigInt.asIntN(64, value) === value)
    return c.sqlite3_result_int64(context, value);
  if (typeof value === 'string') {
    const start = wasm.borrow(maxEncodedLength(value));
    const length = encodeText(value, wasm.heap(), start) - start;
    c.sqlite3_result_text(context, start, length, SQLITE_TRANSIENT);
    return wasm.giveBack(start);
  }
  const view = value instanceof ArrayBuffer ? new Uint8Array(value) : value;
  if (!(view instanceof Uint8Array || view instanceof Float32Array)) throw unfitResultError(value);
  const start = wasm.borrow(view.byteLength);
  wasm.heap().set(new Uint8Array(view.buffer, view.byteOffset, view.byteLength), start);
  c.sqlite3_result_blob(context, start, view.byteLength, SQLITE_TRANSIENT);
  wasm.giveBack(start);
}

function unfitResultError(value: unknown): Error {
  if (!(value instanceof Promise))
    return new Error(
      'it must return null, a number, a 64-bit bigint, a boolean, a string or bytes.',
    );
  value.catch(() => {});
  return new Error('it returned a promise, and SQLite cannot wait.');
}

function setError(wasm: Wasm, context: Pointer, name: string, error: unknown): void {
  // Borrowed, since the error may be that SQLite has no memory left to allocate.
  const message = `${name}() failed: ${causeOf(error)}`;
  const start = wasm.borrow(maxEncodedLength(message));
  wasm.c.sqlite3_result_error(context, start, encodeText(message, wasm.heap(), start) - start);
  wasm.giveBack(start);
}

/** Anything can be thrown, even what throws again when it is made into text. */
function causeOf(thrown: unknown): string {
  try {
    return messageOf(thrown);
  } catch {
    return 'it threw something that is no Error.';
  }
}
