export type Value = string | number | null;

/** Runs a statement `times` times in one transaction. `values` has every run's parameters. */
export interface Request {
  sql: string;
  values: Value[];
  times: number;
}

/** `values` has every row's values. The first reply is unasked, and says that the file is open. */
export type Reply = { columns: string[]; values: Value[] } | { error: string };
