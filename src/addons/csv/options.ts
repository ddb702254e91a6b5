// The public shape of the two functions, and the checks of their options.

import {
  check,
  checkLimit,
  classOf,
  warnOfUnknown,
  type Database,
  type TransferOptions,
} from '../../addon-api.js';

export type DecimalMark = '.' | ',';

/** How to read a file. What is left out is detected. */
export interface ImportCsvOptions extends TransferOptions {
  /** A label that `TextDecoder` knows, such as `'windows-1251'`. A byte-order mark overrides it. */
  encoding?: string;
  /** The one character between fields. */
  delimiter?: string;
  /** The mark before a fraction. The other one may then separate thousands. */
  decimalMark?: '.' | ',';
  /** The line that holds the header, counted from 1, or 0 if there is none. */
  headerLine?: number;
  /** The lines at the top that are not read, such as a title above a table without a header. */
  skipLines?: number;
  /** The rows at the end that are left out, such as totals. Empty rows do not count. */
  footerRows?: number;
  /** By header: the table's column for it, or null to leave it out. */
  columns?: Readonly<Record<string, string | null>>;
  /** By header: `'text'` keeps its values as typed, and `'number'` reads even `007` as a number. */
  types?: Readonly<Record<string, 'text' | 'number'>>;
  /** Takes missing fields for empty, and a stray last delimiter for nothing. Default: such a row is refused. */
  allowShortRows?: boolean;
  /** Refuses a larger file. It can only lower the limit of 1 GiB. */
  maxBytes?: number;
}

/** What an import detected and did. */
export interface ImportCsvResult {
  /** The rows of the file that were imported. */
  rowCount: number;
  /** The table did not exist before. */
  created: boolean;
  /** The file's columns that were imported, each with the table's column and its declared type. */
  columns: { header: string; name: string; type: string }[];
  /** The headers of generated columns, and those that the `columns` option left out. */
  skippedColumns: string[];
  /** The headers of columns that were kept as text because no decimal mark was certain. */
  ambiguousColumns: string[];
  /** As `TextDecoder` names it. */
  encoding: string;
  /** Undefined for a file of one column. */
  delimiter: string | undefined;
  /** Undefined when the file's numbers show none, or both. */
  decimalMark: '.' | ',' | undefined;
  /** The lines above this one were not imported. It is 0 for a file without a header. */
  headerLine: number;
  /** The rows of totals or notes under the table that were not imported, if there were any. */
  footerRows?: number;
  /** The file was recognised as written by `exportCsv`, and its values were restored exactly. */
  exact: boolean;
}

/** How to write a file. Excel expects `';'` and `','` where decimals are written with a comma. */
export interface ExportCsvOptions extends TransferOptions {
  /** Default: `','`. */
  delimiter?: ',' | ';' | '\t';
  /** Default: `'.'`. */
  decimalMark?: '.' | ',';
}

const SHARED_OPTIONS = ['delimiter', 'decimalMark', 'signal', 'onProgress'] as const;
const IMPORT_OPTIONS: (keyof ImportCsvOptions)[] = [
  ...SHARED_OPTIONS,
  'encoding',
  'headerLine',
  'skipLines',
  'footerRows',
  'columns',
  'types',
  'allowShortRows',
  'maxBytes',
];

export function checkDatabase(db: Database): void {
  check(
    typeof db?.iterate === 'function',
    'The first argument must be what openDatabase or useDatabase returned, and not a transaction.',
  );
}

export function checkImportOptions(options: ImportCsvOptions): void {
  checkSharedOptions(options);
  warnOfUnknown('importCsv', options, IMPORT_OPTIONS);
  checkLimit(options.maxBytes ?? Infinity, 'maxBytes');
  const { encoding, delimiter, headerLine = 0, columns = {}, types = {} } = options;
  check(
    encoding === undefined || isEncoding(encoding),
    "encoding must be a label that TextDecoder knows, such as 'windows-1251'.",
  );
  check(
    delimiter === undefined ||
      (typeof delimiter === 'string' && /^[^"\r\n\ufeff]$/.test(delimiter)),
    'delimiter must be one character, and neither a quote nor a line end.',
  );
  check(
    Number.isInteger(headerLine) && headerLine >= 0,
    'headerLine must be a line number, counted from 1, or 0 for a file without a header.',
  );
  for (const name of ['skipLines', 'footerRows'] as const) {
    const count = options[name] ?? 0;
    check(Number.isInteger(count) && count >= 0, `${name} must be a whole number, 0 or more.`);
  }
  check(
    headerLine === 0 || headerLine > (options.skipLines ?? 0),
    'headerLine counts from the top of the file, so it must be more than skipLines.',
  );
  check(
    options.allowShortRows === undefined || typeof options.allowShortRows === 'boolean',
    'allowShortRows must be true or false.',
  );
  check(
    isRecordOf(columns, (name) => name === null || isName(name)),
    'columns must be an object that gives a column name, or null, for a header.',
  );
  check(
    isRecordOf(types, (type) => type === 'text' || type === 'number'),
    "types must be an object that gives 'text' or 'number' for a header.",
  );
}

export function checkExportOptions(options: ExportCsvOptions): void {
  checkSharedOptions(options);
  warnOfUnknown('exportCsv', options, SHARED_OPTIONS);
  const { delimiter = ',', decimalMark } = options;
  check([',', ';', '\t'].includes(delimiter), "delimiter must be ',', ';' or a tab.");
  check(delimiter !== decimalMark, "decimalMark: ',' needs another delimiter, such as ';'.");
}

export function isName(name: unknown): boolean {
  return typeof name === 'string' && name !== '' && !name.includes('\0');
}

function checkSharedOptions(options: ImportCsvOptions | ExportCsvOptions): void {
  check(
    classOf(options) === 'Object',
    'The options must be an object. Give a statement its parameters with the sql tag.',
  );
  const { decimalMark = '.', onProgress } = options;
  check(decimalMark === '.' || decimalMark === ',', "decimalMark must be '.' or ','.");
  check(
    onProgress === undefined || typeof onProgress === 'function',
    'onProgress must be a function.',
  );
}

function isRecordOf(record: object, isValid: (value: unknown) => boolean): boolean {
  return classOf(record) === 'Object' && Object.values(record).every(isValid);
}

function isEncoding(label: string): boolean {
  try {
    return Boolean(new TextDecoder(label));
  } catch {
    return false;
  }
}
