// Puts the application's code in the stack of an error that the worker reports.

import { DatabaseError, fromWireError, type WireError } from '../contract/errors.js';

// A stack takes microseconds to capture, which a loop of calls would feel.
const SITES_PER_PERIOD = 50;
const PERIOD_MS = 100;

let period = 0;
let sites = 0;

/** Where a call is being made, unless it is one of a great many. */
export function callSite(): Error | undefined {
  const now = Math.floor(Date.now() / PERIOD_MS);
  if (now !== period) sites = 0;
  period = now;
  return sites++ < SITES_PER_PERIOD ? new Error('called from') : undefined;
}

/** An error that was made on this side stays as it is, since many calls may share it. */
export function errorFor(failure: WireError, site: Error | undefined): DatabaseError {
  if (failure instanceof DatabaseError) return failure;
  const error = fromWireError(failure);
  if (site) error.stack += `\n${site.stack}`;
  return error;
}
