import {
  callListener,
  toPlainStatement,
  type Database,
  type PlainStatement,
  type RowMapping,
  type Statement,
} from '../../addon-api.js';
import { abortedError } from '../../contract/errors.js';
import type { SqlValue } from '../../contract/values/value.js';
import { LINE_END, writeHeader, writeValue } from './exact-format.js';
import { checkDatabase, checkExportOptions, type ExportCsvOptions } from './options.js';

/** Text becomes a Blob in parts of this length, which the browser may keep out of memory. */
const PART_LENGTH = 512 * 1024;

// It replaces an ORM's mapping, since only stored values can be imported again.
const AS_ARRAYS: RowMapping = {
  key: 'csv',
  byPosition: true,
  map: (rows) => rows.map((row) => Object.values(row)),
};

/** Writes the result of a query as CSV that Excel opens, and that `importCsv` reads back exactly. */
export async function exportCsv(
  db: Database,
  statement: Statement,
  options: ExportCsvOptions = {},
): Promise<Blob> {
  checkDatabase(db);
  checkExportOptions(options);
  const { delimiter = ',', decimalMark = '.', onProgress, signal } = options;
  if (signal?.aborted) throw abortedError(signal.reason);
  const query: PlainStatement = { ...toPlainStatement(statement), mapping: AS_ARRAYS };
  const { columns } = await db.prepare(query.sql);

  const parts: Blob[] = [];
  // Without a byte-order mark, Excel would take UTF-8 for the system's code page.
  let text = `\ufeff${writeHeader(columns, delimiter)}`;
  let loaded = 0;
  const endPart = (total?: number): void => {
    parts.push(new Blob([text]));
    text = '';
    if (onProgress) callListener(onProgress, { phase: 'write', loaded, total });
  };
  for await (const row of db.iterate<SqlValue[]>(query, { signal })) {
    text += row.map((value) => writeValue(value, decimalMark)).join(delimiter) + LINE_END;
    loaded++;
    if (text.length >= PART_LENGTH) endPart();
  }
  endPart(loaded);
  return new Blob(parts, { type: 'text/csv;charset=utf-8' });
}
