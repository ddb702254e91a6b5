// Reads the rows under the header: without the empty ones, and each as wide as the header.

import { readValue } from '../exact-format.js';
import { invalidFile, invalidLine } from '../invalid-file.js';
import { isFilled } from './delimiter.js';
import type { Layout } from './layout.js';
import { lineOf, readRecords } from './records.js';
import { readText, type Source } from './text.js';

/** SQLite's limit. */
const MAX_COLUMNS = 2000;

export interface Batch {
  /** As the file has it, so a name may be empty or repeated. */
  header: string[];
  rows: string[][];
  lineOf(row: number): number;
  /** The bytes read so far. */
  loaded: number;
}

export async function* readRows(
  source: Source,
  { encoding, delimiter, firstLine, hasHeader, isSpaced, isExact }: Layout,
  allowShortRows = false,
): AsyncGenerator<Batch> {
  const chunks = readText(source, encoding, firstLine);
  let header: string[] | undefined;
  let minWidth = 0;

  for await (const records of readRecords(chunks, { delimiter, marksQuotes: isExact }, firstLine)) {
    const rows: string[][] = [];
    const lineOfRow = (row: string[]): number => lineOf(records, records.rows.indexOf(row));
    for (const row of records.rows) {
      // In a file of ours, empty fields are a row of NULLs.
      if (!row.some(isFilled) && !(isExact && row.length === header?.length)) continue;
      if (isSpaced) for (let i = 1; i < row.length; i++) row[i] = row[i]!.replace(/^ /, '');
      if (!header) {
        if (row.length > MAX_COLUMNS) {
          throw invalidLine(lineOfRow(row), `it has more than ${MAX_COLUMNS} columns.`);
        }
        header = row.map((field) => (hasHeader ? readName(field, isExact) : ''));
        // A delimiter at the end of the header does not call for another field in each row.
        minWidth = allowShortRows ? 0 : row.findLastIndex(isFilled) + 1;
        if (hasHeader) continue;
      }
      if (hasHeader && !isExact && repeats(row, header)) continue;
      if (row.length !== header.length) {
        const problem = widthProblem(row, minWidth, header.length);
        if (problem) throw invalidLine(lineOfRow(row), problem);
        while (row.length < header.length) row.push('');
      }
      rows.push(row);
    }
    if (header) {
      yield { header, rows, lineOf: (row) => lineOfRow(rows[row]!), loaded: records.loaded };
    }
  }
  if (!header) {
    throw invalidFile(`it is empty${firstLine > 1 ? ` from line ${firstLine} on` : ''}.`);
  }
}

/** Files that were joined, and reports with pages, have the header again further down. */
function repeats(row: string[], header: string[]): boolean {
  // The length rules out nearly every row, at no cost. A joined file may keep its byte-order mark.
  if (header.length < 2 || row[1]?.length !== header[1]!.length) return false;
  return row.length === header.length && row.every((field, i) => field.trim() === header[i]);
}

function readName(field: string, isExact: boolean): string {
  if (!isExact) return field.trim().replace(/\s+/g, ' ');
  return field.startsWith('"') ? (readValue(field) as string) : field;
}

function widthProblem(row: string[], minWidth: number, width: number): string | undefined {
  const widths = `it has ${row.length} of ${width} fields`;
  if (row.length < minWidth) {
    return `${widths}. Remove it, or if the rest are meant to be empty, pass allowShortRows: true.`;
  }
  if (!row.slice(width).some(isFilled)) return undefined;
  return (
    `it has ${row.length} fields, and the header has ${width}. Quote each field that holds the ` +
    'delimiter, or pass the right delimiter or headerLine option.'
  );
}
