import { DatabaseError, toWireError } from '../../src/contract/errors.js';
import type { BoundStatement, LiveUpdate } from '../../src/contract/protocol.js';
import type { UpkeepInfo } from '../../src/contract/values/inspection.js';
import { matchParams } from '../statements/match-params.js';
import { checkReads, type Limits } from '../statements/runner.js';
import type { StatementCache } from '../statements/statement-cache.js';
import { newTrace } from '../statements/trace.js';
import type { ReadSets } from '../tracking/read-set.js';
import { EVERYTHING, NOTHING, type Region } from '../tracking/region.js';
import type { Report } from '../tracking/report.js';
import type { Upkeep } from '../upkeep/upkeep.js';
import { diffRows, IndexedRows } from './row-diff.js';

export interface LiveQueryParts {
  cache: StatementCache;
  readSets: ReadSets;
}

let count = 0;

/** A query that remembers its last result, so that it can send only what changed. */
export class LiveQuery {
  readonly id = ++count;
  /** One that does not compile depends on nothing but the schema. */
  region: Region = NOTHING;
  fullScans: string[] = [];
  runCount = 0;
  totalMs = 0;
  lastMs = 0;
  /** Undefined also while upkeep holds the result. */
  #last: IndexedRows | DatabaseError | undefined;

  constructor(
    private readonly parts: LiveQueryParts,
    private readonly subscription: number,
    private readonly statement: BoundStatement,
    private readonly limits: Limits,
    private readonly upkeep: Upkeep,
    private readonly send: (update: LiveUpdate) => void,
  ) {}

  get sql(): string {
    return this.statement.sql;
  }

  get rowCount(): number | undefined {
    return this.#last instanceof IndexedRows ? this.#last.packed.count : this.upkeep.rows?.count;
  }

  get upkeepInfo(): UpkeepInfo {
    return this.upkeep.info;
  }

  /** Undefined if only a run can tell what a commit has made of the result. */
  follow(report: Report): { hasChanged: boolean } | undefined {
    const start = performance.now();
    const followed = this.upkeep.follow(report, this.region);
    if (!followed) return undefined;
    const { patch } = followed;
    this.runCount++;
    this.totalMs += this.lastMs = performance.now() - start;
    if (patch) this.send({ subscription: this.subscription, patch });
    return { hasChanged: patch !== undefined };
  }

  end(): void {
    this.upkeep.reset();
  }

  /**
   * Says whether the result has changed. The region holds as long as the schema does: the same
   * parameters give the same plan.
   */
  run({ findRegion }: { findRegion: boolean }): boolean {
    const start = performance.now();
    const update = this.#nextUpdate(findRegion);
    this.runCount++;
    this.totalMs += this.lastMs = performance.now() - start;
    if (update) this.send(update);
    this.limits.onStatement?.({
      ...newTrace(this.sql),
      durationMs: this.lastMs,
      rowCount: this.rowCount ?? 0,
      isLive: true,
      error: this.#last instanceof DatabaseError ? toWireError(this.#last) : undefined,
    });
    return update !== undefined;
  }

  #nextUpdate(findRegion: boolean): LiveUpdate | undefined {
    const { subscription } = this;
    const kept = this.upkeep.rows;
    const last = kept ? new IndexedRows(kept.result) : this.#last;
    if (findRegion) this.upkeep.reset();
    try {
      const fresh = this.#read(findRegion);
      const lastRows = last instanceof IndexedRows ? last : undefined;
      if (this.upkeep.rows) this.#last = undefined;
      // Rows from upkeep are a copy already, and there is nothing to compare them with.
      if (this.upkeep.rows && !lastRows) return { subscription, patch: { fresh } };
      const next = new IndexedRows(fresh);
      const patch = diffRows(lastRows, next);
      if (!this.upkeep.rows) this.#last = patch ? next.keep(lastRows) : lastRows;
      return patch && { subscription, patch };
    } catch (error) {
      if (!(error instanceof DatabaseError)) throw error;
      // A failure of memory or storage can end without any change to what the query reads.
      if (/^SQLITE_(NOMEM|IOERR|FULL)/.test(error.code)) this.region = EVERYTHING;
      this.#last = error;
      this.upkeep.dropRows();
      if (last instanceof DatabaseError && last.message === error.message) return undefined;
      return { subscription, error: toWireError(error) };
    }
  }

  #read(findRegion: boolean): IndexedRows['packed'] {
    const { cache, readSets } = this.parts;
    if (findRegion) [this.region, this.fullScans] = [NOTHING, []];
    return cache.use(this.statement.sql, (statement) => {
      checkReads(statement);
      const values = matchParams(statement, this.statement.params);
      try {
        return this.upkeep.read(statement, values);
      } finally {
        if (findRegion) {
          this.region = readSets.regionOf(statement, values);
          this.fullScans = readSets.fullScansOf(statement);
        }
      }
    });
  }
}
