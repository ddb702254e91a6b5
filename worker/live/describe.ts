// Puts the tracker's own terms into those of the public API.

import type {
  CommitEvent,
  LiveQueryInfo,
  LiveQueryRun,
} from '../../src/contract/values/inspection.js';
import { EVERYTHING, ROWID, type TableKey } from '../tracking/region.js';
import type { Report } from '../tracking/report.js';
import type { Schema } from '../tracking/schema.js';
import type { LiveQuery } from './live-query.js';

export function describeLiveQuery(query: LiveQuery, schema: Schema, isOwn: boolean): LiveQueryInfo {
  const { id, sql, region, fullScans, runCount, totalMs, lastMs, rowCount } = query;
  const dependencies =
    region === EVERYTHING
      ? region
      : Array.from(region, ([table, { columns, rows: keys }]) => ({
          table: nameOf(table, schema),
          columns: columns && [...columns].filter((column) => column !== ROWID),
          keys: keys && [
            ...new Set(keys.map(({ column }) => (column === ROWID ? 'rowid' : column))),
          ],
        }));
  const work = { runCount, upkeep: query.upkeepInfo, totalMs, lastMs };
  return { id, sql, isOwn, region: dependencies, fullScans, ...work, rowCount };
}

export function describeCommit(report: Report, schema: Schema, runs: LiveQueryRun[]): CommitEvent {
  const names = Array.from(report.tables.keys(), (key) => nameOf(schema.reportedKey(key), schema));
  const tables = [...new Set(names)].filter((name) => !/^sqlite(live)?_/.test(name));
  return { tables, schemaChanged: report.schemaChanged, runs };
}

/** A table that has been dropped is known only by its key. */
function nameOf(key: TableKey, schema: Schema): string {
  return schema.tables.get(key)?.name ?? key.slice(key.indexOf('.') + 1);
}
