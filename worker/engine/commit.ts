// The start and the end of every write, whichever way it came.

import { DatabaseError, messageOf, type WireError } from '../../src/contract/errors.js';
import type { SessionOptions } from '../../src/contract/protocol.js';
import type { LiveQueryRun } from '../../src/contract/values/inspection.js';
import { describeCommit } from '../live/describe.js';
import type { Report } from '../tracking/report.js';
import type { Parts } from './parts.js';
import type { Outcome } from './request-log.js';

/** Gets the connection ready for writing. No transaction may be open. */
export function prepareToWrite(parts: Parts, durability: SessionOptions['durability']): void {
  parts.cursors.setAllAside();
  parts.tracker.installTriggers();
  parts.storage.setDurability(durability);
}

/**
 * Commits, with the outcomes of the requests that made up the transaction. Observers see it only
 * once it is stored. If this throws a `DatabaseError`, nothing was stored.
 */
export async function commit(parts: Parts, outcomes: Outcome[]): Promise<void> {
  const { log, stack, storage, observers } = parts;
  let report;
  let isLogged;
  try {
    storage.beforeCommit?.();
    isLogged = log.write(outcomes);
    report = stack.commit();
  } catch (error) {
    rollBack(parts);
    if (error instanceof DatabaseError) eraseIfStorageFailed(parts, error);
    throw error;
  }
  try {
    if (storage.store) await storage.store();
  } catch (error) {
    // The storage has put the database back. Only a new worker does that for TEMP tables.
    if ([...report.tables.keys()].some((table) => /^temp\.(?!sqlite_)/.test(table))) {
      throw new Error(messageOf(error), { cause: error });
    }
    stack.forgetSchema();
    report.tables.clear();
    observers.publish(report);
    throw error;
  }
  if (isLogged) log.confirm(outcomes);
  else log.remember(outcomes);
  publishStored(() => publishCommit(parts, report));
}

/** A commit that the storage has refused may lie there all the same, and must not count later. */
export function eraseIfStorageFailed({ storage }: Parts, { code }: WireError): void {
  if (/^SQLITE_(FULL|IOERR)/.test(code)) storage.eraseFailedCommit?.();
}

/** Brings the observers up to date, and tells of that to those who listen to commits. */
export function publishCommit({ observers, sessions, tracker }: Parts, report: Report): void {
  const listeners = [...sessions].filter((session) => session.listensTo('commits'));
  if (listeners.length === 0 || report.isEmpty) return observers.publish(report);
  const runs: LiveQueryRun[] = [];
  observers.publish(report, runs);
  const event = describeCommit(report, tracker.schema, runs);
  for (const session of listeners) session.tellAll('commits', event);
}

/** It is stored, so no error may pass for a failed commit. The next worker will tell the truth. */
export function publishStored(publish: () => void): void {
  try {
    publish();
  } catch (error) {
    throw new Error(messageOf(error), { cause: error });
  }
}

export function rollBack({ stack, observers }: Parts): void {
  // It names no table. But a pragma is not undone, and may have changed what queries give.
  observers.publish(stack.rollBack());
}
