import { abortedError, DatabaseError } from '../../src/contract/errors.js';
import type { SessionOptions } from '../../src/contract/protocol.js';
import type { SqlValue } from '../../src/contract/values/value.js';
import type { Connection } from '../sqlite/connection.js';
import { RowPacker } from '../sqlite/row-packer.js';
import type { Compiled } from './compile.js';
import { redact } from './redact.js';
import type { Tracing } from './trace.js';

const RUNS_PER_BUSY_CALL = 256;
/** Reading the clock costs more than a quick step. While steps are that quick, it is read less often. */
const QUICK_MS = 0.5;
const MAX_CALLS_PER_CHECK = 8;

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
  #checkedAt = 0;
  #callsPerCheck = 1;
  #callsToCheck = 1;

  constructor(private readonly connection: Connection) {
    connection.onBusy = (): void => this.onBusy();
    connection.onProgress = (): boolean => --this.#callsToCheck <= 0 && this.#mustStop();
  }

  /** Runs a statement from start to end. Its rows stay in the packer until the next one starts. */
  read(statement: Compiled, values: SqlValue[], limits: Limits, maxRows = Infinity): RowPacker {
    this.packer.start(limits.maxResultBytes);
    this.run(statement, values, limits, maxRows);
    return this.packer;
  }

  /** Runs a statement from start to end, adding its rows to the packer's result. */
  run(statement: Compiled, values: SqlValue[], limits: Limits, maxRows = Infinity): void {
    this.#callsToCheck = this.#callsPerCheck = 1;
    this.runAgain(statement, values, limits, maxRows);
  }

  /** `run`, for the statement that has just run. What that showed of the pace of its steps still holds. */
  runAgain(
    { raw, columns }: Compiled,
    values: SqlValue[],
    limits: Limits,
    maxRows = Infinity,
  ): void {
    // The progress handler never fires in a long row of short statements.
    if (++this.#runs % RUNS_PER_BUSY_CALL === 0) this.onBusy();
    raw.bind(values);
    this.#start(limits);
    try {
      while (this.packer.count < maxRows && raw.step()) {
        if (columns.length > 0) this.packer.addRow(raw, columns.length);
      }
    } catch (error) {
      throw this.#explain(error, limits, values);
    } finally {
      this.#limits = undefined;
      raw.reset();
    }
  }

  /** Runs `steps` under the time limit. `values` are kept out of its error. */
  limited<T>(limits: Limits, values: SqlValue[], steps: () => T): T {
    this.#callsToCheck = this.#callsPerCheck = 1;
    this.#start(limits);
    try {
      return steps();
    } catch (error) {
      throw this.#explain(error, limits, values);
    } finally {
      this.#limits = undefined;
    }
  }

  #start(limits: Limits): void {
    this.#limits = limits;
    this.#startedAt = undefined;
    this.#wasAborted = false;
  }

  #explain(error: unknown, limits: Limits, values: SqlValue[]): unknown {
    // Redacting runs statements of its own, which the limit must not stop.
    this.#limits = undefined;
    if (!(error instanceof DatabaseError)) return error;
    if (error.code !== 'SQLITE_INTERRUPT') return redact(this.connection, error, values);
    if (this.#wasAborted) return abortedError();
    return new DatabaseError(
      'STATEMENT_TIMEOUT',
      `The statement ran for more than ${limits.statementTimeoutMs} ms and was stopped. Look for an ` +
        'endless recursion or a missing index, or raise statementTimeoutMs.',
      { sql: error.sql },
    );
  }

  #mustStop(): boolean {
    const now = performance.now();
    const isQuick = now - this.#checkedAt < QUICK_MS;
    this.#callsPerCheck = isQuick ? Math.min(this.#callsPerCheck * 2, MAX_CALLS_PER_CHECK) : 1;
    this.#callsToCheck = this.#callsPerCheck;
    if (!isQuick) {
      this.#checkedAt = now;
      this.onBusy();
    }
    if (!this.#limits) return false;
    // The clock starts at the first call, so a statement of a few steps never reads it.
    this.#startedAt ??= now;
    this.#wasAborted ||= this.#limits.isAborted?.(now) ?? false;
    return this.#wasAborted || now - this.#startedAt > this.#limits.statementTimeoutMs;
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
