import { callListener, check, classOf, type Database } from '../../addon-api.js';
import { tooLargeError } from '../../contract/errors.js';
import type { Progress } from '../../contract/protocol.js';
import { checkDatabase, checkImportOptions, isName } from './options.js';
import type { ImportCsvOptions, ImportCsvResult } from './options.js';
import { detectLayout } from './read/layout.js';
import { NO_DELIMITER } from './read/records.js';
import { readRows, type Batch } from './read/rows.js';
import { surveyRows } from './read/survey.js';
import { createTable, insertRows } from './write/insert.js';
import { planImport } from './write/plan.js';
import { readColumns, refersToItself } from './write/table.js';
import { markOfFile } from './write/types.js';

const MAX_FILE_BYTES = 1024 ** 3;

/** Leaves time for a slow disk, and still frees the database if this tab is frozen. */
const IDLE_MS = 60_000;

/** Adds a file's rows to a table, which it creates if need be. It is all or nothing. */
export async function importCsv(
  db: Database,
  table: string,
  file: Blob,
  options: ImportCsvOptions = {},
): Promise<ImportCsvResult> {
  checkArguments(db, table, file, options);
  const { signal, onProgress } = options;
  const source = { file, signal };
  const expected = (await readColumns(db, table, signal)).map(({ name }) => name);
  const layout = await detectLayout(source, options, expected);

  async function* batches(phase: Progress['phase'], footerRows?: number): AsyncGenerator<Batch> {
    let reported = -1;
    for await (const batch of readRows(source, layout, { ...options, footerRows })) {
      yield batch;
      if (!onProgress || batch.loaded === reported) continue;
      callListener(onProgress, { phase, loaded: (reported = batch.loaded), total: file.size });
    }
  }
  // The file is read twice. The first time is outside the transaction, and holds nobody up.
  const survey = await surveyRows(batches('check', options.footerRows), layout);

  return db.transaction(
    async (tx) => {
      const existing = await readColumns(tx, table);
      const { targets, skipped } = planImport(survey, layout, existing, options);
      const created = existing.length === 0;
      if (created) await createTable(tx, table, targets);
      // A row may come before its parent. The pragma ends with the transaction.
      else if (await refersToItself(tx, table)) await tx.execute('PRAGMA defer_foreign_keys = ON');
      return {
        rowCount: await insertRows(tx, table, targets, batches('write', survey.footerRows)),
        created,
        columns: targets.map(({ header, column: { name, type } }) => ({ header, name, type })),
        skippedColumns: skipped,
        ambiguousColumns: targets.filter((one) => one.isAmbiguous).map(({ header }) => header),
        encoding: layout.encoding,
        delimiter:
          layout.delimiter === NO_DELIMITER || survey.header.length === 1
            ? undefined
            : layout.delimiter,
        decimalMark: options.decimalMark ?? markOfFile(survey.holds),
        headerLine: layout.hasHeader ? layout.firstLine : 0,
        ...(survey.footerRows > 0 && { footerRows: survey.footerRows }),
        exact: layout.isExact,
      };
    },
    { timeoutMs: IDLE_MS, signal },
  );
}

function checkArguments(db: Database, table: string, file: Blob, options: ImportCsvOptions): void {
  checkDatabase(db);
  check(isName(table), 'importCsv takes the name of a table, as its second argument.');
  check(
    classOf(file) === 'Blob' || classOf(file) === 'File',
    `importCsv takes a Blob or File, not ${classOf(file)}. Pass text or bytes as new Blob([data]).`,
  );
  checkImportOptions(options);
  const limit = Math.min(options.maxBytes ?? Infinity, MAX_FILE_BYTES);
  if (file.size > limit) throw tooLargeError(limit);
}
