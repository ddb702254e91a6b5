/**
 * How long a test waits for a condition. Only a failing test waits it out, so it is set for the
 * slowest and busiest machine. A test should not pass a shorter time of its own.
 */
export const PATIENCE_MS = 60_000;
