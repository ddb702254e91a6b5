// Finds the header below a title. Skipping a line that was data would lose it, so that takes evidence.

import { invalidLine } from '../invalid-file.js';
import { foldSpacing } from '../names.js';
import { looksLikeNumber } from '../numbers.js';
import { isFilled, mostCommon } from './delimiter.js';
import { lineOf } from './records.js';

const MAX_TITLE_ROWS = 30;

interface Candidate {
  fields: string[];
  filled: string[];
  line: number;
  followsEmptyRow: boolean;
}

/** `known` are the names that the header is expected to have, if any are. */
export function detectHeaderLine(rows: string[][], firstLine: number, known: string[]): number {
  const candidates = rows
    .map((fields, index) => ({
      fields,
      filled: fields.filter(isFilled),
      line: lineOf({ rows, firstLine }, index),
      followsEmptyRow: index > 0 && !rows[index - 1]!.some(isFilled),
    }))
    .filter(({ filled }) => filled.length > 0);
  if (candidates.length === 0) return firstLine;

  const named = bestNamed(candidates, known);
  if (named) return named.line;
  const [header, ...data] = skipDetails(skipTitle(candidates));
  if (looksLikeData(header!, data)) {
    throw invalidLine(
      header!.line,
      'it looks like data, not like a header. Pass the headerLine option: the number of the ' +
        "header's line, or 0 if there is none.",
    );
  }
  return header!.line;
}

/** The first row with the most known names. Below the top it takes more than a chance match. */
function bestNamed(rows: Candidate[], known: string[]): Candidate | undefined {
  const names = new Set(known.map(foldSpacing));
  const counts = rows
    .slice(0, MAX_TITLE_ROWS)
    .map(({ filled }) => filled.filter((field) => names.has(foldSpacing(field))).length);
  const most = Math.max(...counts);
  const index = counts.indexOf(most);
  return most > (index === 0 ? 0 : rows[index]!.filled.length / 2) ? rows[index] : undefined;
}

/** Skips lines that hold one text in their first field. */
function skipTitle(rows: Candidate[]): Candidate[] {
  const start = rows.findIndex(({ filled, fields }) => filled.length > 1 || !isFilled(fields[0]!));
  if (start < 0) return skipTitleOfOneColumn(rows);
  if (start === 0) return rows;
  const belowDetails = skipDetails(rows.slice(start));
  if (belowDetails[0] !== rows[start] && start <= MAX_TITLE_ROWS) return belowDetails;
  const [title] = rows as [Candidate];
  const [header, ...data] = rows.slice(start) as [Candidate, ...Candidate[]];
  const isPhrase = /\S\s+\S|^#/.test(title.filled[0]!);
  const hasNumbers = header.filled.some(looksLikeNumber);
  // Commas before spaces, under a line without any, may be the prose of a single column.
  const isProse = header.fields.slice(1).every((field) => field.startsWith(' '));
  const isPlausible = !hasNumbers && !isProse && (isPhrase || header.filled.length > 2);
  const isTitle = header.followsEmptyRow || headsNumbers(header, data) || isPlausible;
  if (isTitle && start <= MAX_TITLE_ROWS) return rows.slice(start);
  // A header whose other names are empty.
  const couldBeHeader = title.fields.length >= header.fields.length && !isPhrase;
  if (couldBeHeader && (hasNumbers || data.length === 0)) return rows;
  throw titleOrHeader(title, header);
}

function titleOrHeader(title: Candidate, header: Candidate): Error {
  return invalidLine(
    title.line,
    `it could be a title above the header in line ${header.line}, or itself the header. Pass the ` +
      'headerLine option.',
  );
}

function skipTitleOfOneColumn(rows: Candidate[]): Candidate[] {
  const [title, header, ...data] = rows;
  const isSetApart = header?.followsEmptyRow && !data.some((row) => row.followsEmptyRow);
  const isTitle = isSetApart && data.length > 0 && /\S\s+\S/.test(title!.filled[0]!);
  if (!isTitle || looksLikeNumber(header.filled[0]!)) return rows;
  if (headsNumbers(header, data)) return rows.slice(1);
  throw titleOrHeader(title!, header);
}

/** Skips lines of a few fields, such as `Account:,1234`, above a wider table. */
function skipDetails(rows: Candidate[]): Candidate[] {
  const typical = mostCommon(rows.map(({ filled }) => filled.length).reverse()).value;
  const width = mostCommon(rows.map(({ fields }) => fields.length).reverse()).value;
  for (let start = 1; start < Math.min(rows.length - 1, MAX_TITLE_ROWS); start++) {
    const above = rows[start - 1]!;
    const [header, ...data] = rows.slice(start) as [Candidate, ...Candidate[]];
    const isNarrow = above.fields.length < width || above.filled.length < typical;
    const isSetApart = header.followsEmptyRow && !data[0]!.followsEmptyRow;
    const isFull = header.filled.length >= typical && !header.filled.some(looksLikeNumber);
    const hasEvidence = headsNumbers(header, data)
      ? isSetApart || above.fields.length < width || above.filled.length <= typical / 2
      : isSetApart && above.filled.length <= typical / 2;
    if (isFull && hasEvidence) return rows.slice(start);
    if (!isNarrow) break;
    // Names for groups of columns, or a header with a gap above a row that lacks its numbers.
    if (isFull && headsNumbers(header, data)) throw titleOrHeader(above, header);
  }
  return rows;
}

/** It has no numbers itself, and stands above a column of them. */
function headsNumbers(header: Candidate, data: Candidate[]): boolean {
  if (header.filled.some(looksLikeNumber)) return false;
  return numberColumns(data).some((position) => isFilled(header.fields[position] ?? ''));
}

/** It has a number above every column of numbers. Years are common as headers, though. */
function looksLikeData({ fields }: Candidate, data: Candidate[]): boolean {
  const above = numberColumns(data).map((position) => fields[position] ?? '');
  const isYear = (field: string): boolean => /^\s*(?:19|20)\d\d\s*$/.test(field);
  return above.every(looksLikeNumber) && !above.every(isYear);
}

function numberColumns(data: Candidate[]): number[] {
  return [...(data[0]?.fields.keys() ?? [])].filter((position) => {
    const column = data.map(({ fields }) => fields[position] ?? '').filter(isFilled);
    return column.length > 0 && column.every(looksLikeNumber);
  });
}
