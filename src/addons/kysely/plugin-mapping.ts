import type { KyselyPlugin, QueryId, QueryResult, UnknownRow } from 'kysely';
import { createSharer, fingerprintOf, type RowMapping } from '../../addon-api.js';
import { guardMap } from '../../contract/values/guard-map.js';
import type { Row } from '../../contract/values/value.js';

/** A plugin may work across rows, so it gets every result whole, and equal rows are found after. */
export function pluginMapping(plugins: readonly KyselyPlugin[], queryId: QueryId): RowMapping {
  const share = createSharer();
  return {
    key: plugins.map((plugin) => fingerprintOf(plugin)).join(),
    map: guardMap(async (rows) => {
      let result: QueryResult<UnknownRow> = { rows: rows.map(copyRow) };
      for (const plugin of plugins) result = await plugin.transformResult({ result, queryId });
      // The sharer keeps its array, and the application may sort the one that it is given.
      return [...share(result.rows)];
    }),
  };
}

/** Plugins may change rows in place, as Kysely's own for JSON does. */
function copyRow(row: Row): Row {
  const copy = { ...row };
  for (const column in copy) {
    const value = copy[column];
    if (typeof value === 'object' && value !== null) copy[column] = value.slice();
  }
  return copy;
}
