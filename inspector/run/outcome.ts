import type { Row } from '../../hooks/index.js';
import type { Query } from '../sql/result-sql.js';

/** A query that has proved to end, and so may be watched. */
export interface LiveResult {
  kind: 'live';
  query: Query;
  firstWindow: Row[];
  rowCount: number;
}

/** Rows that cannot be read a second time, such as those of `RETURNING`. */
export interface FixedResult {
  kind: 'fixed';
  columns: string[];
  rows: Row[];
  /** There were more rows than were kept. */
  isCut?: boolean;
}

export interface PlanResult {
  kind: 'plan';
  steps: PlanStep[];
}

export interface PlanStep {
  detail: string;
  steps: PlanStep[];
}

/** What a run did, and has to show. */
export interface Outcome {
  result?: LiveResult | FixedResult | PlanResult;
  /** Undefined when nothing wrote rows, or they were not counted. */
  changes?: number;
  /** How many there were, if several. */
  statements?: number;
  /** The script ended with ROLLBACK. */
  isRolledBack?: boolean;
}
