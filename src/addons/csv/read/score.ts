// Scores how well one reading of a sample makes a table. Only differences between scores count, and
// each term is bounded, so that a long table cannot outvote the evidence about its first lines.

import { foldSpacing } from '../names.js';
import { looksLikeNumber } from '../numbers.js';
import { fitsColumn, isFilled, kindOfColumn, type Kind } from './kinds.js';
import type { SampleRow } from './sample.js';

/** A way to read the sample: lines to skip, a first row, and the rows under it. */
export interface Reading {
  delimiter: string;
  above: SampleRow[];
  first: SampleRow;
  body: SampleRow[];
}

export interface Scored extends Reading {
  score: number;
  hasHeader: boolean;
}

const COMMENT = /^\s*(?:#|\/\/)/;
const PHRASE = /\S\s+\S|[:：#[(]|^\P{L}*$|\p{Script=Han}{4}/u;
/** A delimiter that cannot be punctuation or part of a number. */
const SEPARATOR = /[\t;|]\S|(?<!\d),\S|,[^\s\d-]/;

/** `known` are the folded names that the header is expected to have, if any are. */
export function score(reading: Reading, known: Set<string>): Scored {
  const { above, first, body } = reading;
  const whole = body.filter(({ fields }) => fields.length >= first.filled.length);
  const columns = first.fields.map((_, i) => kindOfColumn(whole.map(({ kinds }) => kinds[i])));
  const named = share(first.filled, (name) => known.has(foldSpacing(name)));
  // Below the top, it takes more than a chance match.
  const isKnown = named > (above.length > 0 ? 0.5 : 0);
  const hasHeader = isKnown || !isLikeData(reading, columns);
  const isSetApart = first.followsEmptyRow && share(body, (row) => row.followsEmptyRow) < 0.5;
  const points =
    widthPoints(reading) +
    (hasHeader ? headerPoints(reading, columns) : 1) +
    (isKnown ? 6 + 6 * named : 0) +
    (isSetApart ? (hasHeader ? 3 : 2) : 0) -
    skipCost(reading, hasHeader);
  return { ...reading, score: points, hasHeader };
}

/** Up to 4 for rows of one width, and more for a delimiter that has no other use. */
function widthPoints({ delimiter, above, first, body }: Reading): number {
  const width = first.fields.length;
  const named = first.fields.findLastIndex(isFilled) + 1;
  const fit = ({ fields, typed }: SampleRow): number => {
    if (width === 1) {
      if (looksLikeNumber(typed) || !/[,;\t|]/.test(typed)) return 1;
      return /[,;\t|]\S/.test(typed) ? 0 : /[,;\t|] /.test(typed) ? 0.75 : 0.5;
    }
    if (fields.length < named) return fields.length > 1 ? 0.6 : 0;
    return fields.slice(width).some(isFilled) ? 0 : 1;
  };
  const separates = ({ filled, typed }: SampleRow): boolean => {
    const own = typed.replace(/[,;\t|]/g, (found) => (found === delimiter ? found : 'x'));
    return (
      (filled.length > 1 || body.every((row) => row.filled.length === 1)) && SEPARATOR.test(own)
    );
  };
  const fits = body.length > 0 ? share(body, fit) : Number(above.length === 0);
  const isSeparated = width > 1 && (separates(first) || share(body, separates) > 0.5);
  return 4 * fits + (isSeparated ? 2 : 0) + (isSeparated && delimiter === '\t' ? 1 : 0);
}

/** Names above numbers or dates speak for a header. Gaps, values and prose speak against it. */
function headerPoints(reading: Reading, columns: Kind[]): number {
  const { first, body } = reading;
  // The first column may be one of row names, which needs no name. A title is no such header.
  const hasCorner = first.filled.length > 1 || !PHRASE.test(first.filled[0]!);
  const used = first.fields.filter(
    (name, i) => isFilled(name) || (columns[i] !== 'empty' && !(i === 0 && hasCorner)),
  );
  const gaps = share(used, (name) => !isFilled(name));
  const notes = body[0]?.fields.length === 1 && first.fields.length > 1 ? 2 : 0;
  const points = -5 * gaps - notes;
  if (isDetail(reading, columns, gaps)) return points - 4;
  if (headsValues(reading, columns)) return points + 3;

  const hasValue = first.kinds.some((kind) => kind === 'number' || kind === 'date');
  const isRemark = /^#\s+\S+\s+\S/.test(first.fields[0]!) || first.filled[0]!.endsWith(':');
  const isSpaced = share(body, (row) => /[,;] /.test(row.typed)) >= 0.5;
  return points - (hasValue ? 1.5 : isRemark ? 1 : 0) - (isSpaced ? 0 : 4 * prose(first));
}

/** It has a name above a column of values, and no row below it is as good a header. */
function headsValues({ first, body }: Reading, columns: Kind[]): boolean {
  const isNames = ({ kinds, filled }: SampleRow): boolean =>
    filled.join() !== first.filled.join() &&
    hasName(kinds, columns) &&
    kinds.every((kind, i) => kind === 'text' || kind === 'empty' || isName(kind, columns[i]));
  const hasRival = body.some((row, i) => {
    const more = row.filled.length - first.filled.length;
    return (i === 0 || more > 0 || (more === 0 && row.followsEmptyRow)) && isNames(row);
  });
  return !hasRival && hasName(first.kinds, columns);
}

function hasName(kinds: Kind[], columns: Kind[]): boolean {
  return kinds.some((kind, i) => isName(kind, columns[i]));
}

/** It and the next line are narrower than the rest, and unlike it, as `Account,1234` would be. */
function isDetail({ first, body }: Reading, columns: Kind[], gaps: number): boolean {
  const [next] = body;
  if (!next || next.filled.length > first.filled.length) return false;
  const isOdd = (kind: Kind, i: number): boolean =>
    kind === 'date' ? columns[i] !== 'date' : !fitsColumn(kind, columns[i] ?? 'empty');
  const isNarrow = gaps > 0 || body.some((row) => row.filled.length > first.fields.length);
  const isLone = first.filled.length === 1 && gaps > 0;
  return gaps > 0.5 || isLone || (isNarrow && first.filled.length <= 2 && next.kinds.some(isOdd));
}

/** It stands out above such a column, as a year does above amounts. */
function isName(kind: Kind, column: Kind | undefined): boolean {
  return (
    column !== undefined && (!fitsColumn(kind, column) || (kind === 'year' && column === 'number'))
  );
}

function isLikeData({ first, body }: Reading, columns: Kind[]): boolean {
  const { kinds, fields } = first;
  if (body.length === 0) return kinds.includes('date') || kinds.includes('number');
  const isAlike = (i: number): boolean =>
    kinds[i] !== 'empty' &&
    !['text', 'empty'].includes(columns[i]!) &&
    !isName(kinds[i]!, columns[i]) &&
    body.some((row) => formOf(row, i) === formOf(first, i));
  if (kinds.some((kind, i) => kind === 'date' && isAlike(i))) return true;
  // The empty corner of a table whose rows have names too.
  const hasCorner =
    !isFilled(fields[0]!) &&
    body.every((row) => isFilled(row.fields[0]!)) &&
    new Set(kinds).size <= 2;
  const hasWord = kinds.some((kind, i) => kind !== 'year' && isName(kind, columns[i]));
  if (hasCorner || hasWord) return false;
  const others = body.filter((row) => row.filled.join() !== first.filled.join());
  const recurs = (i: number): boolean =>
    isFilled(fields[i]!) && others.filter((row) => row.fields[i] === fields[i]).length > 2;
  const isNextYear = (i: number): boolean => Number(fields[i]) === Number(fields[i - 1]) + 1;
  const years = kinds.filter(
    (kind, i) => kind === 'year' && (!isAlike(i) || isNextYear(i) || isNextYear(i + 1)),
  );
  return years.length < 2 && fields.some((_, i) => isAlike(i) || recurs(i));
}

/** What two values of one kind must share besides, to be alike: a percent sign, or a code's pattern. */
function formOf({ fields, kinds }: SampleRow, i: number): string | boolean {
  const field = fields[i] ?? '';
  if (kinds[i] !== 'code' || /@|:\/\//.test(field)) return field.includes('%');
  return field.trim().replace(/\d+/g, '0').replace(/\p{L}/gu, 'a');
}

/** Skipping a row of the table would lose it, so each line costs as much as it is like one. */
function skipCost({ above, first }: Reading, hasHeader: boolean): number {
  const width = first.fields.length;
  const split = above.filter(({ filled }) => filled.length > 1).length;
  const costs = above.map((row) => {
    const { fields, filled } = row;
    const isPadded = fields.length >= width;
    const isPhrase = PHRASE.test(filled[0]!);
    if (width === 1) return isPhrase ? 3 : 5;
    // The only line above with several fields, and as many as the table: it may well be the header.
    const isTwin = fields.length === width && filled.length >= first.filled.length && split === 1;
    if (COMMENT.test(fields[0]!)) {
      if (prose(row) || (!isTwin && (hasHeader || filled.length < width))) return 1;
      return hasHeader && /^\s*\S+\s/.test(fields[0]!) ? 3 : 5;
    }
    if (prose(row) > prose(first)) return isTwin && row === above.at(-1) ? 4 : 1;
    if (/[:：]\s*$/.test(filled[0]!))
      return isTwin || (!hasHeader && filled.length >= width) ? 5 : 1;
    if (filled.length === 1 && isPhrase) return 1;
    // Where no header follows, one word on a line of the table's width is most likely that.
    if (filled.length === 1) return !isPadded ? 1.5 : hasHeader ? 2 : 6;
    if (filled.length <= Math.min(first.filled.length / 2, 4)) return 2.5;
    return filled.length < first.filled.length ? 4.5 : 5;
  });
  // Notes may be of any length. Many lines that are no notes are more likely a list.
  const words = above.filter(({ filled }) => filled.length === 1 && !PHRASE.test(filled[0]!));
  const doubtful = costs.filter((cost) => cost > 1).length;
  const listed = width === 1 ? above.length : words.length;
  return Math.max(0, ...costs) + (doubtful > 1 ? 0.5 : 0) + Math.min(Math.max(listed - 1, 0), 4);
}

/** From 0 to 1: how surely its delimiters are the punctuation of a sentence. */
function prose({ fields, typed }: SampleRow): number {
  if (fields.length === 1 || SEPARATOR.test(typed.replace(/[,;\t|\s]+$/, ''))) return 0;
  const beginsWithWords = /\S +\S/.test(fields[0]!);
  if (beginsWithWords && /(?:^#|\p{L} +\p{L}+) +\p{L}/u.test(typed)) return 1;
  return /\p{L} +\p{L}/u.test(typed) ? 0.5 : 0;
}

function share<T>(items: T[], measure: (item: T) => number | boolean): number {
  return items.reduce((sum, item) => sum + Number(measure(item)), 0) / (items.length || 1);
}
