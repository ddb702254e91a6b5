// What the worker tells of its own work. None of it ever holds a bound value.

/** One run of a statement. */
export interface StatementEvent<Failure> {
  sql: string;
  /** In the worker, without the wait for its turn or for the commit. */
  durationMs: number;
  /** How many rows it returned. */
  rowCount: number;
  /** How many rows it inserted, updated or deleted. */
  changes: number;
  /** It ran as a live query. */
  isLive: boolean;
  error?: Failure;
}

/** A commit of any tab, and the work that it caused. */
export interface CommitEvent {
  tables: string[];
  /** That runs every live query again. */
  schemaChanged: boolean;
  /** The live queries, of every tab, that ran again. */
  runs: LiveQueryRun[];
}

export interface LiveQueryRun {
  /** As in `LiveQueryInfo`. */
  id: number;
  sql: string;
  durationMs: number;
  /** Its result differed, and so was sent. */
  hasChanged: boolean;
  /** Its result was worked out from the changed rows, without a rerun. */
  wasKeptUp?: boolean;
}

export interface LiveQueryInfo {
  /** Holds for as long as the same worker leads. */
  id: number;
  sql: string;
  /** This client watches it, and not another. */
  isOwn: boolean;
  /** What a commit must touch to run it again. */
  region: TableDependency[] | 'everything';
  /** The tables that its plan reads from one end on, with no key to seek. */
  fullScans: string[];
  /** How often it was brought up to date, by a run or by upkeep. */
  runCount: number;
  /** Whether its result follows from changed rows alone. Absent while an older release leads. */
  upkeep?: UpkeepInfo;
  totalMs: number;
  lastMs: number;
  /** In its result. Undefined while that is an error. */
  rowCount: number | undefined;
}

export interface UpkeepInfo {
  isKeptUp: boolean;
  /** Why it is not kept up. If it is, why it last had to run in full all the same, if it had to. */
  reason: string | undefined;
  /** The commits that it has followed without a rerun. */
  count: number;
}

export interface TableDependency {
  table: string;
  /** In lower case. Undefined for all of them. Rows that come or go always count. */
  columns: string[] | undefined;
  /** The columns by which it looks rows up. Undefined when any row counts. */
  keys: string[] | undefined;
}
