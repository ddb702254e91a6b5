// What things cost, in steps of SQLite's virtual machine. Unlike time, these are the same in every run.

/** A query that ends within these steps is rerun: that takes about as long as following one row. */
export const COSTLY_STEPS = 10_000;
/** The share of a rerun that following a commit may use up, before it gives way to one. */
export const BUDGET_SHARE = 0.5;
/** To capture a changed row, and to start its probes. */
export const STEPS_PER_CHANGE = 400;
/** To take a row that a probe found into the result, or out of it. */
export const STEPS_PER_ROW = 60;
/** `count(*)` of a whole table is one step, which visits each of its pages. */
export const ROWS_COUNTED_PER_STEP = 4;
/** To have SQLite compare two values. */
export const STEPS_PER_COMPARISON = 40;
/** To make room in a long result. */
export const ENTRIES_MOVED_PER_STEP = 100;
