import type { Snapshot, StatementArguments } from '../client/database.js';
import { Queries, readArguments, type Caller } from '../client/queries.js';
import { abortedError, DatabaseError } from '../contract/errors.js';
import { encodeValue } from '../statement/encode-value.js';
import type { PlainStatement } from '../statement/plain-statement.js';
import type { Row } from '../contract/values/value.js';

/** Gives a statement's rows as SQLite returned them. Equal keys stand for equal statements. */
export type RowSource = (key: string, statement: PlainStatement) => Promise<Row[]>;

const BY_POSITION = { key: '', byPosition: true, map: (rows: Row[]) => rows };

/** Runs `work` with a `tx` that reads from `source`. */
export async function withSnapshot<T>(
  source: RowSource,
  work: (tx: Snapshot) => T | Promise<T>,
): Promise<T> {
  const reader = new Reader(source);
  try {
    return await work(reader);
  } finally {
    reader.isOver = true;
  }
}

class Reader extends Queries {
  isOver = false;

  constructor(private readonly source: RowSource) {
    super();
  }

  protected call: Caller = async () => {
    throw new DatabaseError(
      'WRITE_IN_QUERY',
      'A live query only reads, with tx.query and tx.queryOne. Write with useTransaction.',
    );
  };

  override query<R>(...args: StatementArguments<R>): Promise<R[]> {
    return this.#read(args, Infinity);
  }

  override async queryOne<R>(...args: StatementArguments<R>): Promise<R | null> {
    return (await this.#read(args, 1))[0] ?? null;
  }

  async #read<R>(args: StatementArguments<R>, maxRows: number): Promise<R[]> {
    if (this.isOver) {
      throw new DatabaseError(
        'TRANSACTION_CLOSED',
        'This snapshot has ended. Await every call on tx before its callback returns.',
      );
    }
    const { statement, mapping, signal } = readArguments(args);
    if (signal?.aborted) throw abortedError(signal.reason);
    const key = encodeValue([statement, mapping?.byPosition]);
    const shared = await this.source(key, {
      ...statement,
      mapping: mapping?.byPosition ? BY_POSITION : undefined,
    });
    // The callback may change its rows, and the next run must not see that.
    const rows = shared.slice(0, maxRows).map((row) => ({ ...row }));
    return (mapping ? mapping.map(rows) : rows) as R[] | Promise<R[]>;
  }
}
