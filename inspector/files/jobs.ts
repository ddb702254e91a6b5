import { exportCsv, importCsv } from '../../src/addons/csv/index.js';
import type { Database, TransferOptions } from '../../hooks/index.js';
import type { Sort } from '../grid/sort.js';
import { wholeSql, type Query } from '../sql/result-sql.js';
import { nameOf, tokensOf } from '../sql/tokens.js';
import { formatBytes, plural } from '../ui/format.js';
import { download } from './download.js';

/** A file on its way in or out. */
export interface FileJob {
  /** What is going on, such as "Opening shop.sqlite". */
  label: string;
  /** Resolves with what to tell the user. */
  run(db: Database, transfer: TransferOptions): Promise<string>;
}

export function openDatabaseJob(file: File): FileJob {
  return {
    label: `Opening ${file.name}`,
    async run(db, transfer) {
      await db.import(file, transfer);
      return `Opened ${file.name}.`;
    },
  };
}

export function saveDatabaseJob(): FileJob {
  return {
    label: 'Saving the database',
    run: async (db, transfer) => save(await db.export(transfer), 'database', 'sqlite'),
  };
}

export function resetDatabaseJob(): FileJob {
  return {
    label: 'Resetting the database',
    async run(db, transfer) {
      await db.reset(transfer);
      return 'The database was reset.';
    },
  };
}

export function importCsvJob(file: File, table: string): FileJob {
  return {
    label: `Importing ${file.name}`,
    async run(db, transfer) {
      const { rowCount, created, footerRows } = await importCsv(db, table, file, transfer);
      const into = `${created ? 'the new table ' : ''}${table}`;
      const footer = footerRows ? ` Left out a footer of ${plural(footerRows, 'row')}.` : '';
      return `Imported ${plural(rowCount, 'row')} into ${into}.${footer}`;
    },
  };
}

export function saveCsvJob(query: Query, sort: Sort | undefined): FileJob {
  return {
    label: 'Exporting the result',
    run: async (db, transfer) =>
      save(await exportCsv(db, wholeSql(query, sort), transfer), subjectOf(query), 'csv'),
  };
}

function save(content: Blob, name: string, extension: string): string {
  return `Saved ${download(content, name, extension)} (${formatBytes(content.size)}).`;
}

/** The first table that a query names. */
function subjectOf({ sql }: Query): string {
  const tokens = [...tokensOf(sql)];
  const table = tokens.find((_, index) => tokens[index - 1]?.text.toUpperCase() === 'FROM');
  return table ? nameOf(table) : 'result';
}
