// SQLite writes each frame of a commit in two calls, and in OPFS a call costs far more than its bytes.

import { SQLITE_OK, type Pointer } from './c-api.js';
import type { Connection } from './connection.js';
import { X_FILE_SIZE, X_READ, X_SYNC, X_TRUNCATE, X_WRITE } from './native-file.js';
import { FRAME_HEADER, walHandleOf } from './wal-tail.js';
import type { Wasm } from './wasm.js';

/** More than the largest page, which is the most that SQLite writes at once. */
const BUFFER_BYTES = 262_144;
/** Version 1 of `sqlite3_io_methods`, which is the pool's. */
const METHODS_BYTES = 52;

type Span = [start: number, end: number];

let gatherer: Gatherer | undefined;

/**
 * Runs `commit`, with the writes to the WAL joined into few. The flush that makes it durable first
 * writes them all, and fails if that does. So the connection must have `synchronous = FULL`, and
 * `commit` must roll back all of the transaction on any error.
 */
export function withGatheredWal<T>(connection: Connection, commit: () => T): T {
  const wal = walHandleOf(connection);
  if (!wal) return commit();
  gatherer ??= new Gatherer(connection.wasm, connection.wasm.readWord(wal));
  return gatherer.during(wal, commit);
}

/** Stands in for the methods of a file, and holds back the writes that fall within one window of it. */
class Gatherer {
  readonly #buffer: Pointer;
  readonly #methods: Pointer;
  readonly #write: ReturnType<Wasm['functionAt']>;
  /** Where in the file the buffer begins. */
  #window = 0;
  /** The parts of the file that the buffer holds. */
  #spans: Span[] = [];
  #hasFrames = false;

  constructor(
    private readonly wasm: Wasm,
    private readonly realMethods: Pointer,
  ) {
    this.#buffer = wasm.allocate(BUFFER_BYTES);
    this.#methods = wasm.allocate(METHODS_BYTES);
    this.#write = wasm.functionAt(realMethods + X_WRITE);
    wasm.heap().copyWithin(this.#methods, realMethods, realMethods + METHODS_BYTES);

    const replace = (
      place: number,
      signature: string,
      method: (...args: number[]) => number,
    ): void => wasm.writeWord(this.#methods + place, wasm.installCallback(signature, method));
    replace(X_WRITE, 'i(ppij)', (file, source, length, offset) =>
      this.#hold(file, source, length, Number(offset)),
    );
    const sync = wasm.functionAt(realMethods + X_SYNC);
    replace(X_SYNC, 'i(pi)', (file, flags) => {
      // No flush follows what is written after the commit's. That of a new header comes before it.
      if (this.#hasFrames) wasm.writeWord(file, realMethods);
      return this.#drain(file) || sync(file, flags);
    });
    for (const [place, signature] of [
      [X_READ, 'i(ppij)'],
      [X_TRUNCATE, 'i(pj)'],
      [X_FILE_SIZE, 'i(pp)'],
    ] as const) {
      const real = wasm.functionAt(realMethods + place);
      replace(place, signature, (file, ...rest) => this.#drain(file) || real(file, ...rest));
    }
  }

  during<T>(file: Pointer, work: () => T): T {
    const { wasm, realMethods } = this;
    if (wasm.readWord(file) !== realMethods) return work();
    this.#hasFrames = false;
    wasm.writeWord(file, this.#methods);
    try {
      return work();
    } finally {
      wasm.writeWord(file, realMethods);
      this.#checkDrained(file);
    }
  }

  /** Only a transaction that was rolled back leaves any. Were it a commit, it must not be acknowledged. */
  #checkDrained(file: Pointer): void {
    if (this.#drain(file) !== SQLITE_OK)
      throw new Error('The end of the WAL could not be written.');
  }

  #hold(file: Pointer, source: Pointer, length: number, offset: number): number {
    this.#hasFrames ||= offset > 0;
    if (offset < this.#window || offset + length > this.#window + BUFFER_BYTES) {
      const code = this.#drain(file);
      if (code !== SQLITE_OK) return code;
    }
    // A frame's header comes after its page.
    if (this.#spans.length === 0) this.#window = offset - FRAME_HEADER;
    this.wasm.heap().copyWithin(this.#buffer + offset - this.#window, source, source + length);
    this.#spans.push([offset, offset + length]);
    return SQLITE_OK;
  }

  #drain(file: Pointer): number {
    const spans = this.#spans.splice(0);
    // On a full disk, one large write is refused whole. Small ones take up the room that the browser
    // has set aside for the file, which it would otherwise take back from the writes to come.
    const code = this.#writeAll(file, joined(spans));
    return code === SQLITE_OK ? code : this.#writeAll(file, spans);
  }

  #writeAll(file: Pointer, spans: Span[]): number {
    for (const [start, end] of spans) {
      const source = this.#buffer + start - this.#window;
      const code = this.#write(file, source, end - start, BigInt(start));
      if (code !== SQLITE_OK) return code;
    }
    return SQLITE_OK;
  }
}

/** In order, with those that touch made one. */
function joined(spans: Span[]): Span[] {
  const runs: Span[] = [];
  for (const [start, end] of [...spans].sort((a, b) => a[0] - b[0])) {
    const last = runs.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else runs.push([start, end]);
  }
  return runs;
}
