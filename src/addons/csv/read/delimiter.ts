// Finds the delimiter in a sample. A later row that contradicts it is refused for its width.

import { invalidLine } from '../invalid-file.js';
import { looksLikeNumber } from '../numbers.js';
import { NO_DELIMITER, parseLeniently } from './records.js';

const MAX_ROWS = 200;

export interface Sample {
  /** With LF for every line end. */
  text: string;
  firstLine: number;
  isWhole: boolean;
}

export function sampleRows({ text, isWhole }: Sample, delimiter: string): string[][] {
  // What follows the last line end is either nothing or a row that was cut short.
  const rows = parseLeniently(isWhole ? `${text}\n` : text, delimiter);
  return rows.slice(0, Math.min(Math.max(rows.length - 1, 1), MAX_ROWS));
}

export function isFilled(field: string): boolean {
  return field.trim() !== '';
}

export function mostCommon(values: number[]): { value: number; count: number } {
  const counts = new Map<number, number>();
  let best = { value: 0, count: 0 };
  for (const value of values) {
    const count = (counts.get(value) ?? 0) + 1;
    counts.set(value, count);
    if (count > best.count) best = { value, count };
  }
  return best;
}

/** The delimiter that gives the most rows one and the same width. */
export function detectDelimiter(sample: Sample): string {
  const lines = sampleRows(sample, NO_DELIMITER)
    .map((row) => row.join())
    .filter(isFilled);
  // A spreadsheet without a value.
  if (/^[\s,;]*$/.test(sample.text)) return sample.text.includes(';') ? ';' : ',';
  // One column of numbers with commas in them, under a header that has none.
  if (!/[,;\t|]/.test(lines[0] ?? ',') && lines.slice(1).every(looksLikeNumber)) {
    return NO_DELIMITER;
  }

  const candidates = ['\t', ';', ',', '|'].flatMap((delimiter) => {
    const rows = sampleRows(sample, delimiter).filter((row) => row.some(isFilled));
    const widths = rows.map((row) => row.length).filter((width) => width > 1);
    const { count } = mostCommon(widths);
    const splitsFirst = (rows[0]?.length ?? 0) > 1;
    // Failing these, it is a character in a few values of a single column.
    const isTable = splitsFirst || count > rows.length / 2 || hasTitleBlock(sample, delimiter);
    // Rows of another width count too, or a ragged file could lose to its decimal commas.
    const score = widths.length + count;
    return isTable && widths.length > 0 ? [{ delimiter, score }] : [];
  });
  const top = Math.max(...candidates.map(({ score }) => score));
  const best = candidates.filter(({ score }) => score === top).map(({ delimiter }) => delimiter);
  // A comma that is always before a space or between digits is punctuation.
  const isPunctuation = !/(?<!\d),(?! )|,(?![ \d])/.test(sample.text);
  const [delimiter = NO_DELIMITER, rival] =
    best.length > 1 && isPunctuation ? best.filter((one) => one !== ',') : best;
  if (rival === undefined || delimiter === '\t') return delimiter;
  throw invalidLine(
    sample.firstLine,
    `both "${delimiter}" and "${rival}" could separate its fields. Pass the delimiter option.`,
  );
}

/** Some lines, an empty one, and then nothing but rows of several fields. */
function hasTitleBlock(sample: Sample, delimiter: string): boolean {
  const rows = sampleRows(sample, delimiter);
  const start = rows.findIndex((row) => row.length > 1);
  const table = rows.slice(start).filter((row) => row.some(isFilled));
  return (
    start > 0 &&
    !rows[start - 1]!.some(isFilled) &&
    table.length > 1 &&
    table.every((row) => row.length > 1)
  );
}
