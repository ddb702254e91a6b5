// Reads the rows under the header: without the empty ones, and each as wide as the header.

import { readValue } from '../exact-format.js';
import { unguard } from '../guarded-text.js';
import { invalidFile, invalidLine } from '../invalid-file.js';
import type { ImportCsvOptions } from '../options.js';
import { countFooterRows, withoutFooter, type LastRow } from './footer.js';
import { isFilled } from './kinds.js';
import type { Layout } from './layout.js';
import { lineOf, readRecords } from './records.js';
import { readText, type Source } from './text.js';
import { widthCheck, type WidthCheck } from './widths.js';

/** SQLite's limit. */
const MAX_COLUMNS = 2000;

export interface Batch {
  /** As the file has it, so a name may be empty or repeated. */
  header: string[];
  rows: string[][];
  lineOf(row: number): number;
  /** The bytes read so far. */
  loaded: number;
  /** The rows under the table that were left out. It is known by the last batch. */
  footerRows: number;
}

export async function* readRows(
  source: Source,
  layout: Layout,
  { allowShortRows = false, footerRows: given }: ImportCsvOptions,
): AsyncGenerator<Batch> {
  const { encoding, delimiter, firstLine, hasHeader, isSpaced, isExact } = layout;
  const chunks = readText(source, encoding, firstLine);
  const all = readRecords(chunks, { delimiter, marksQuotes: isExact }, firstLine);
  let header: string[] | undefined;
  let widthProblem: WidthCheck | undefined;
  let footerRows = given ?? 0;
  const findFooter = async (last: LastRow[]): Promise<number> =>
    (footerRows = await countFooterRows(last, layout.width, allowShortRows, (count) =>
      readRows(source, layout, { allowShortRows, footerRows: count }),
    ));
  const isWhole = given === 0 || (isExact && given === undefined);

  for await (const records of isWhole ? all : withoutFooter(all, given ?? findFooter)) {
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
        widthProblem = widthCheck(row, layout.sample, allowShortRows);
        if (hasHeader) continue;
      }
      if (hasHeader && !isExact && repeats(row, header)) continue;
      const problem = widthProblem!(row);
      if (problem) throw invalidLine(lineOfRow(row), problem);
      while (row.length < header.length) row.push('');
      rows.push(row);
    }
    if (header) {
      const { loaded } = records;
      yield { header, rows, lineOf: (row) => lineOfRow(rows[row]!), loaded, footerRows };
    }
  }
  if (!header && given)
    throw invalidFile(`it has no row above the ${given} that footerRows leaves out.`);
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
  if (!isExact) return unguard(field).trim().replace(/\s+/g, ' ');
  return field.startsWith('"') ? (readValue(field) as string) : field;
}
