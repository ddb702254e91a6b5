import { abortedError, DatabaseError } from '../../src/errors.js';
import type { SessionOptions } from '../../src/protocol.js';
import type { SqlValue } from '../../src/values/value.js';
import type { Connection } from '../sqlite/connection.js';
import { RowPacker } from '../sqlite/row-packer.js';
import type { Compiled } from './compile.js';
import { redact } from './redact.js';
import type { Tracing } from './trace.js';

const RUNS_PER_BUSY_CALL = 256;

export interface Limits
  extends Pick<SessionOptions, 'statementTimeoutMs' | 'maxResultBytes'>, Tracing {
  isAborted?: (now: number) => boolean;
}

/** Runs users' statements within their limits, and collects their rows. */
export class Runner {
  readonly packer = new RowPacker();
  /** Called now and then during long work, when no message can get in. */
  onBusy: () => void = () => {};
  #runs = 0;
  #limits: Limits | undefined;
  #wasAborted = false;
  #startedAt: number | undefined;

  constructor(private readonly connection: Connection) {
    connection.onBusy = (): void => this.onBusy();
    connection.onProgress = (): boolean => {
      this.onBusy();
      if (!this.#limits) return false;
      // The clock starts at the first call, so a quick statement never reads it.
      const now = performance.now();
      this.#startedAt ??= now;
      this.#wasAborted = this.#limits.isAborted?.(now) ?? false;
      return this.#wasAborted || now - this.#startedAt > this.#limits.statementTimeoutMs;
    };
  }

  /** Runs a statement from start to end. Its rows stay in the packer until the next one starts. */
  read(statement: Compiled, values: SqlValue[], limits: Limits, maxRows = Infinity): RowPacker {
    this.packer.start(limits.maxResultBytes);
    this.run(statement, values, limits, maxRows);
    return this.packer;
  }

  /** Runs a statement from start to end, adding its rows to the packer's result. */
  run(statement: Compiled, values: SqlValue[], limits: Limits, maxRows = Infinity): void {
    const { raw, columns } = statement;
    // The progress handler never fires in a long row of short statements.
    if (++this.#runs % RUNS_PER_BUSY_CALL === 0) this.onBusy();
    try {
      raw.bind(values);
      this.limited(limits, values, () => {
        while (this.packer.count < maxRows && raw.step()) {
          if (columns.length > 0) this.packer.addRow(raw, columns.length);
        }
      });
    } finally {
      raw.reset();
    }
  }

  /** Runs `steps` under the time limit. `values` are kept out of its error. */
  limited<T>(limits: Limits, values: SqlValue[], steps: () => T): T {
    this.#limits = limits;
    this.#startedAt = undefined;
    try {
      return steps();
    } catch (error) {
      if (!(error instanceof DatabaseError)) throw error;
      if (error.code !== 'SQLITE_INTERRUPT') throw redact(this.connection, error, values);
      if (this.#wasAborted) throw abortedError();
      throw new DatabaseError(
        'STATEMENT_TIMEOUT',
        `The statement ran for more than ${limits.statementTimeoutMs} ms and was stopped. Look for an ` +
          'endless recursion or a missing index, or raise statementTimeoutMs.',
        { sql: error.sql },
      );
    } finally {
      this.#limits = undefined;
    }
  }
}

/** Refuses a statement that does more than read. */
export function checkReads({ kind, raw }: Compiled): void {
  if (kind === 'read') return;
  throw new DatabaseError(
    'WRITE_IN_QUERY',
    'This statement writes, and a query only reads. Run it with execute or useMutation.',
    { sql: raw.sql },
  );
}
