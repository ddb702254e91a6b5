import { DatabaseError, leaderChangedError } from '../../src/contract/errors.js';
import type { BoundStatement, CursorPage } from '../../src/contract/protocol.js';
import type { SqlValue } from '../../src/contract/values/value.js';
import type { Connection } from '../sqlite/connection.js';
import { compileOne, type Compiled } from '../statements/compile.js';
import { matchParams } from '../statements/match-params.js';
import { checkReads, type Runner } from '../statements/runner.js';
import { measured, newTrace, type Trace } from '../statements/trace.js';
import type { Session } from './session.js';

const PAGE_BYTES = 131_072;
const PAGE_ROWS = 4_000;

interface Cursor {
  session: Session;
  id: number;
  values: SqlValue[];
  /** Undefined once it has no more rows to give. */
  statement: Compiled | undefined;
  trace: Trace;
  /** What was read ahead of the client. */
  setAside: (CursorPage | DatabaseError)[];
}

/**
 * The open `iterate` loops. A cursor steps only when its client asks for a page. It would see the
 * writes of its own connection, so before a write the rest of its rows are set aside in blobs,
 * which the browser keeps outside this worker's memory, and on disk when they are many.
 */
export class Cursors {
  readonly #open = new Set<Cursor>();

  constructor(
    private readonly connection: Connection,
    private readonly runner: Runner,
  ) {}

  /** Some statement is halfway through its rows. */
  get areStepping(): boolean {
    for (const { statement } of this.#open) if (statement) return true;
    return false;
  }

  open(session: Session, id: number, { sql, params }: BoundStatement): void {
    const cursor: Cursor = {
      session,
      id,
      values: [],
      statement: undefined,
      trace: newTrace(sql),
      setAside: [],
    };
    const error = this.#limited(cursor, () => {
      const statement = (cursor.statement = compileOne(this.connection, sql));
      checkReads(statement);
      statement.raw.bind((cursor.values = matchParams(statement, params)));
    });
    if (error) throw error;
    this.#open.add(cursor);
  }

  /** The client must close the cursor, even after its last page. */
  fetchPage(session: Session, id: number): CursorPage {
    const cursor = [...this.#open].find((open) => open.session === session && open.id === id);
    if (!cursor) throw leaderChangedError();
    const page = cursor.setAside.shift() ?? this.#limited(cursor, () => this.#readPage(cursor));
    if (page instanceof DatabaseError) throw page;
    return page;
  }

  /** Without an id, closes all the cursors of the session. */
  close(session: Session, id?: number): void {
    for (const cursor of this.#open) {
      if (cursor.session !== session || (id !== undefined && cursor.id !== id)) continue;
      if (cursor.statement) session.options.onStatement?.(cursor.trace);
      this.#stop(cursor);
      this.#open.delete(cursor);
    }
  }

  setAllAside(): void {
    for (const cursor of this.#open) {
      if (!cursor.statement) continue;
      const error = this.#limited(cursor, () => {
        while (cursor.statement) cursor.setAside.push(asBlob(this.#readPage(cursor)));
      });
      if (error) cursor.setAside.push(error);
    }
  }

  #readPage(cursor: Cursor): CursorPage {
    const { raw, columns } = cursor.statement!;
    const { packer } = this.runner;
    packer.start(Infinity);
    let done = false;
    while (packer.length < PAGE_BYTES && packer.count < PAGE_ROWS && !(done = !raw.step())) {
      packer.addRow(raw, columns.length);
    }
    if (done) this.#stop(cursor);
    cursor.trace.rowCount += packer.count;
    return { ...packer.finish(columns), done };
  }

  #limited<T>(cursor: Cursor, steps: () => T): T | DatabaseError {
    const { trace, session, values } = cursor;
    try {
      return measured(trace, () => this.runner.limited(session.options, values, steps));
    } catch (error) {
      if (!(error instanceof DatabaseError)) throw error;
      this.#stop(cursor);
      return error;
    } finally {
      if (!cursor.statement) session.options.onStatement?.(trace);
    }
  }

  #stop(cursor: Cursor): void {
    cursor.statement?.raw.finalize();
    cursor.statement = undefined;
  }
}

function asBlob(page: CursorPage): CursorPage {
  // The Blob of older versions of jsdom cannot be read back.
  if (!('arrayBuffer' in Blob.prototype)) return page;
  return { ...page, bytes: new Blob([page.bytes as Uint8Array<ArrayBuffer>]) };
}
