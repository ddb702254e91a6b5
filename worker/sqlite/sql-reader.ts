import { DatabaseError } from '../../src/contract/errors.js';
import { decodeText } from '../../src/contract/values/utf8.js';
import { SQLITE_OK, type Pointer } from './c-api.js';
import type { Authorizer, Handle } from './handle.js';
import { prepareWithinLimits } from './limits.js';
import { RawStatement } from './raw-statement.js';

const [NEWLINE, STAR, DASH, SLASH] = [0x0a, 0x2a, 0x2d, 0x2f];
const BLANK_OR_SEMICOLON = new Set([0x09, 0x0a, 0x0c, 0x0d, 0x20, 0x3b]);
const EXCERPT_BYTES = 200;

/** Walks through SQL text one statement at a time. SQLite says where each one ends. */
export class SqlReader {
  #at: Pointer;

  private constructor(
    private readonly connection: Handle,
    private readonly start: Pointer,
  ) {
    this.#at = start;
  }

  static over<T>(connection: Handle, sql: string, read: (reader: SqlReader) => T): T {
    if (sql.includes('\0')) {
      throw new DatabaseError(
        'INVALID_ARGUMENT',
        'The SQL holds a NUL character, where SQLite would stop reading. Bind such text instead.',
      );
    }
    const start = connection.wasm.allocateString(sql);
    try {
      return read(new SqlReader(connection, start));
    } finally {
      connection.wasm.c.sqlite3_free(start);
    }
  }

  /** How many bytes it has passed. */
  get position(): number {
    return this.#at - this.start;
  }

  linesBefore(position: number): number {
    const bytes = this.connection.wasm.heap().subarray(this.start, this.start + position);
    return bytes.reduce((lines, byte) => lines + Number(byte === NEWLINE), 0);
  }

  /** The first word of the next statement in upper case, or undefined when there is none left. */
  nextKeyword(): string | undefined {
    this.#skipTrivia();
    const heap = this.connection.wasm.heap();
    if (heap[this.#at] === 0) return undefined;
    let word = '';
    for (let at = this.#at; isLetter(heap[at]!); at++) word += String.fromCharCode(heap[at]!);
    return word.toUpperCase();
  }

  /** The text ahead, as far as this many bytes go. */
  peek(maxBytes: number): string {
    const bytes = this.connection.wasm.heap().subarray(this.#at, this.#at + maxBytes);
    const end = bytes.indexOf(0);
    return decodeText(end < 0 ? bytes : bytes.subarray(0, end));
  }

  /** Moves past the start of what `peek` gave. */
  skip(text: string): void {
    this.#at += new TextEncoder().encode(text).length;
  }

  /** Prepares the next statement and moves past it. */
  prepare(authorizer?: Authorizer): RawStatement {
    const { connection } = this;
    const { wasm } = connection;
    const start = this.#at;
    connection.authorizer = authorizer;
    const code = prepareWithinLimits(wasm, connection.db, () =>
      wasm.c.sqlite3_prepare_v3(connection.db, start, -1, 0, wasm.out, wasm.out + 4),
    );
    connection.authorizer = undefined;
    if (code !== SQLITE_OK) throw this.#compileError();
    this.#at = wasm.readWord(wasm.out + 4);
    const sql = decodeText(wasm.heap().subarray(start, this.#at));
    return new RawStatement(connection, wasm.readWord(wasm.out), sql);
  }

  /** How many characters it has passed. */
  get offset(): number {
    return decodeText(this.connection.wasm.heap().subarray(this.start, this.#at)).length;
  }

  /** A statement that did not compile has no known end, so its `sql` is an excerpt. */
  #compileError(): DatabaseError {
    const { wasm, db } = this.connection;
    const fault = wasm.c.sqlite3_error_offset(db);
    const { code, message } = this.connection.lastError();
    const bytes = wasm.heap().subarray(this.#at, this.#at + Math.max(fault, 0) + EXCERPT_BYTES);
    const end = bytes.indexOf(0);
    const sql = end < 0 ? `${decodeText(bytes)}…` : decodeText(bytes.subarray(0, end));
    // Within a view or a trigger, the offset is into other text than this.
    const isHere = fault >= 0 && (end < 0 || fault < end) && !/^error in /.test(message);
    const offset = isHere ? decodeText(bytes.subarray(0, fault)).length : undefined;
    return new DatabaseError(code, message, { sql, offset });
  }

  #skipTrivia(): void {
    const heap = this.connection.wasm.heap();
    let at = this.#at;
    for (;;) {
      if (BLANK_OR_SEMICOLON.has(heap[at]!)) {
        at++;
      } else if (heap[at] === 0xef && heap[at + 1] === 0xbb && heap[at + 2] === 0xbf) {
        at += 3; // A byte-order mark.
      } else if (heap[at] === DASH && heap[at + 1] === DASH) {
        while (heap[at] !== 0 && heap[at] !== NEWLINE) at++;
      } else if (heap[at] === SLASH && heap[at + 1] === STAR) {
        at += 2;
        while (heap[at] !== 0 && !(heap[at] === STAR && heap[at + 1] === SLASH)) at++;
        if (heap[at] !== 0) at += 2;
      } else {
        this.#at = at;
        return;
      }
    }
  }
}

/** Whether text ends with the end of a statement, and not within one, a string or a trigger. */
export function isCompleteSql({ wasm }: Handle, sql: string): boolean {
  const start = wasm.allocateString(sql);
  const isComplete = wasm.c.sqlite3_complete(start) === 1;
  wasm.c.sqlite3_free(start);
  return isComplete;
}

function isLetter(byte: number): boolean {
  return (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;
}
