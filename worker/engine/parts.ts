import { defineAll } from '../functions/define-all.js';
import type { WorkerOptions } from '../functions/worker-options.js';
import { History } from '../history/history.js';
import { Observers } from '../live/observers.js';
import { IndexKeeper } from '../search/keep-indexes.js';
import type { Connection } from '../sqlite/connection.js';
import { RowTables } from '../sqlite/row-tables.js';
import { ChangeCounters } from '../statements/change-counters.js';
import { Runner } from '../statements/runner.js';
import { StatementCache } from '../statements/statement-cache.js';
import { TransactionStack } from '../statements/transaction-stack.js';
import { Writer } from '../statements/writer.js';
import type { Storage } from '../storage/storage.js';
import { ChangedRows } from '../tracking/changed-rows.js';
import { ReadSets } from '../tracking/read-set.js';
import { RESERVED_PREFIX } from '../tracking/reserved-names.js';
import { Tracker } from '../tracking/tracker.js';
import { Cursors } from './cursors.js';
import { RequestLog } from './request-log.js';
import type { Session } from './session.js';

/** A query that is kept up has a few statements of its own. */
const PROBE_CACHE_SIZE = 256;

export interface EngineSettings extends WorkerOptions {
  statementCacheSize: number;
}

/** All that works on one connection. */
export interface Parts<S extends Storage = Storage> {
  storage: S;
  settings: EngineSettings;
  connection: Connection;
  cache: StatementCache;
  runner: Runner;
  tracker: Tracker;
  readSets: ReadSets;
  changedRows: ChangedRows;
  rowTables: RowTables;
  probes: StatementCache;
  stack: TransactionStack;
  counters: ChangeCounters;
  writer: Writer;
  history: History;
  observers: Observers;
  cursors: Cursors;
  log: RequestLog;
  sessions: Set<Session>;
}

export function createParts<S extends Storage>(
  storage: S,
  settings: EngineSettings,
  onUnobserved: () => void,
  onDue: () => void = () => {},
): Parts<S> {
  const { connection } = storage;
  defineAll(connection, settings);
  const cache = new StatementCache(connection, settings.statementCacheSize);
  const runner = new Runner(connection);
  const tracker = new Tracker(connection);
  const changedRows = new ChangedRows(connection);
  const stack = new TransactionStack(connection, cache, tracker);
  const counters = new ChangeCounters(connection);
  const parts: Parts<S> = {
    storage,
    settings,
    connection,
    cache,
    runner,
    tracker,
    stack,
    counters,
    changedRows,
    rowTables: new RowTables(connection, `${RESERVED_PREFIX}rows_`),
    probes: cache.branch(PROBE_CACHE_SIZE),
    readSets: new ReadSets(connection, () => tracker.schema),
    writer: new Writer(
      { connection, cache, runner, tracker, stack, counters },
      (options) => new IndexKeeper(parts, options),
    ),
    history: new History(connection, cache, tracker, stack, counters),
    observers: new Observers(tracker, changedRows, { shrunk: onUnobserved, due: onDue }),
    cursors: new Cursors(connection, runner),
    log: new RequestLog(storage, tracker, stack, counters),
    sessions: new Set(),
  };
  return parts;
}
