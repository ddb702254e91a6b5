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
  runCount: number;
  totalMs: number;
  lastMs: number;
  /** In its result. Undefined while that is an error. */
  rowCount: number | undefined;
}

export interface TableDependency {
  table: string;
  /** In lower case. Undefined for all of them. Rows that come or go always count. */
  columns: string[] | undefined;
  /** The columns by which it looks rows up. Undefined when any row counts. */
  keys: string[] | undefined;
}
