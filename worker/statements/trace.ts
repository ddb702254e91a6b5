import { DatabaseError, toWireError, type WireError } from '../../src/contract/errors.js';
import type { StatementEvent } from '../../src/contract/values/inspection.js';

export type Trace = StatementEvent<WireError>;

export interface Tracing {
  /** Set only while the client listens, so that no other pays for the clock. */
  onStatement?: (trace: Trace) => void;
}

export function newTrace(sql: string): Trace {
  return { sql, durationMs: 0, rowCount: 0, changes: 0, isLive: false };
}

/** Runs a statement's `work`, and tells the client of it. `factsOf` reads them from the result. */
export function traced<T>(
  { onStatement }: Tracing,
  sql: string,
  work: () => T,
  factsOf: (result: T) => Partial<Trace>,
): T {
  if (!onStatement) return work();
  const trace = newTrace(sql);
  try {
    const result = measured(trace, work);
    Object.assign(trace, factsOf(result));
    return result;
  } finally {
    onStatement(trace);
  }
}

/** Adds the time that `work` takes to a trace, and its error. */
export function measured<T>(trace: Trace, work: () => T): T {
  const start = performance.now();
  try {
    return work();
  } catch (error) {
    if (error instanceof DatabaseError) trace.error = toWireError(error);
    throw error;
  } finally {
    trace.durationMs += performance.now() - start;
  }
}
