// The start of a file, split by one of the delimiters that it might have.

import { isFilled, kindOf, type Kind } from './kinds.js';
import { parseLeniently } from './records.js';
import { countLineEnds } from './text.js';

const MAX_ROWS = 300;

export interface Sample {
  /** With LF for every line end. */
  text: string;
  firstLine: number;
  isWhole: boolean;
}

export interface SampleRow {
  fields: string[];
  kinds: Kind[];
  filled: string[];
  /** Its first line as typed, but for a letter in place of what is in quotes, and tabs that only pad. */
  typed: string;
  line: number;
  /** The lines after its first that it takes up. */
  moreLines: number;
  followsEmptyRow: boolean;
}

/** The rows that are not empty. */
export function sampleRows({ text, firstLine, isWhole }: Sample, delimiter: string): SampleRow[] {
  const lines = text.split('\n');
  // What follows the last line end is either nothing or a row that was cut short.
  const records = parseLeniently(isWhole ? `${text}\n` : text, delimiter);
  const rows: SampleRow[] = [];
  let line = firstLine;
  for (const fields of records.slice(0, Math.max(records.length - 1, 1))) {
    const above = rows.at(-1);
    const filled = fields.filter(isFilled);
    const moreLines = countLineEnds(fields.join());
    if (filled.length > 0) {
      const typed = (lines[line - firstLine] ?? '')
        .replace(/"[^"]*(?:"|$)/g, 'q')
        .replace(/\t(?=[,;|])/g, '');
      const followsEmptyRow = above !== undefined && line > above.line + above.moreLines + 1;
      const kinds = fields.map(kindOf);
      rows.push({ fields, kinds, filled, typed, line, moreLines, followsEmptyRow });
    }
    if (rows.length === MAX_ROWS) break;
    line += 1 + moreLines;
  }
  return rows;
}
