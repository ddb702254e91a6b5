// Decides the delimiter, the title and the header at once: every reading of the sample is scored,
// and only a clear winner is taken.

import { invalidLine } from '../invalid-file.js';
import { foldSpacing } from '../names.js';
import { endOfWholeRecords, NO_DELIMITER } from './records.js';
import { sampleRows, type Sample, type SampleRow } from './sample.js';
import { score, type Reading, type Scored } from './score.js';

const DELIMITERS = ['\t', ';', ',', '|'];
const MAX_ROWS_ABOVE = 200;
const ROWS_SCORED = 100;
const CLEAR_LEAD = 1;

export interface Given {
  delimiter: string | undefined;
  /** Whether the sample begins with a header, or with data. Undefined if a title may come first. */
  start: 'header' | 'data' | undefined;
  /** The names that the header is expected to have, if any are. */
  names: string[];
}

/** Undefined if the sample has no value at all. */
export function chooseReading(sample: Sample, given: Given): Reading | undefined {
  const known = new Set(given.names.map(foldSpacing));
  const [best, ...others] = readingsOf(sample, given)
    .map((reading) => score(reading, known))
    .sort((a, b) => b.score - a.score);
  if (!best) return undefined;
  const rivals = others.filter((other) => best.score - other.score < CLEAR_LEAD);

  const other = rivals.find(
    ({ delimiter, first }) => delimiter !== best.delimiter && first.line === best.first.line,
  );
  if (other) {
    throw invalidLine(
      best.first.line,
      `both "${best.delimiter}" and "${other.delimiter}" could separate its fields. Pass the ` +
        'delimiter option.',
    );
  }
  if (given.start) return best;
  const headless = [best, ...rivals].find(({ hasHeader }) => !hasHeader);
  if (headless) throw looksLikeData(headless);
  if (rivals[0]) throw titleOrHeader(best.first.line, rivals[0].first.line);
  return best;
}

function readingsOf(sample: Sample, given: Given): Reading[] {
  if (/^[\s,;]*$/.test(sample.text)) return [];
  const delimiters = given.delimiter ? [given.delimiter] : [...DELIMITERS, NO_DELIMITER];
  const ends = delimiters.map((delimiter) => endOfWholeRecords(sample.text, delimiter));
  const text = sample.isWhole ? sample.text : sample.text.slice(0, Math.min(...ends));
  const splits = delimiters.map((delimiter) => sampleRows({ ...sample, text }, delimiter));
  // What one delimiter finds inside a quoted field is no evidence for another.
  const quoted = new Set(splits.flat().flatMap(laterLines));
  const firstSplit = Math.min(
    ...splits.flat().map((row) => (row.fields[1] === undefined ? Infinity : row.line)),
  );

  return delimiters.flatMap((delimiter, at) => {
    const rows = splits[at]!.filter(({ line }) => !quoted.has(line));
    const starts = rows.slice(0, given.start === 'header' ? 1 : MAX_ROWS_ABOVE);
    return starts.flatMap((first, start) => {
      // A single column has no delimiter in its header, nor above it.
      const canBeSingle = first.line < firstSplit && at === delimiters.length - 1;
      if (first.fields.length === 1 ? !canBeSingle : isPadding(first, delimiter)) return [];
      if (goesOn(rows, start)) return [];
      const above = rows.slice(0, start);
      const body = rows.slice(start + 1, start + 1 + ROWS_SCORED);
      // The last row of a table is not the header of an empty one.
      if (body.length === 0 && above.some(({ filled }) => filled.length > 1)) return [];
      return [{ delimiter, above, first, body: withoutNotes(first, body) }];
    });
  });
}

/** It is just like the rows before it, so no table begins there. Leaving those out saves most of the work. */
function goesOn(rows: SampleRow[], at: number): boolean {
  const isLike = (other: SampleRow): boolean =>
    other.fields.length === rows[at]!.fields.length &&
    other.kinds.every((kind, i) => (kind === 'text') === (rows[at]!.kinds[i] === 'text')) &&
    other.filled.length >= rows[at]!.filled.length;
  return at > 8 && !rows[at]!.followsEmptyRow && rows.slice(at - 3, at).every(isLike);
}

/** Lines that stand apart under a table say nothing about it. */
function withoutNotes(first: SampleRow, body: SampleRow[]): SampleRow[] {
  const end = body.findLastIndex(({ fields }) => fields.length > 1) + 1;
  return first.fields.length > 1 && end > 0 && body[end]?.followsEmptyRow
    ? body.slice(0, end)
    : body;
}

/** Some programs add a tab to each field, to keep a spreadsheet from reading it as a number. */
function isPadding({ fields }: SampleRow, delimiter: string): boolean {
  return delimiter === '\t' && fields.slice(1).some((field) => /^[,;|]=?"/.test(field));
}

function laterLines({ line, moreLines }: SampleRow): number[] {
  return Array.from({ length: moreLines }, (_, i) => line + 1 + i);
}

function looksLikeData({ above, first: { line } }: Scored): Error {
  const skip = above.length > 0 ? `, with skipLines: ${line - 1} to leave out what is above` : '';
  return invalidLine(
    line,
    'it looks like data, not like a header. Pass the headerLine option: the number of the ' +
      `header's line, or 0 if there is none${skip}.`,
  );
}

function titleOrHeader(one: number, other: number): Error {
  return invalidLine(
    Math.min(one, other),
    `it could be a title above a table that begins in line ${Math.max(one, other)}, or itself the ` +
      'header. Pass the headerLine option, or 0 and skipLines if there is no header.',
  );
}
