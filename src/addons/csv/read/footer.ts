// Finds totals and notes under the table. Leaving out a row of data would lose it, so that takes
// evidence, and a last row that was merely cut short is left to be refused.

import { readNumber } from '../numbers.js';
import { bareAmount, isFilled, kindOf } from './kinds.js';
import { lineOf, type Records } from './records.js';
import { countLineEnds } from './text.js';

const MAX_FOOTER_ROWS = 15;
const TOTAL_WORD =
  '(?:(?:grand |sub-?)?total(?:s|e|es|t)?|totaal|totaux|sum(?:a|ma|me)?|gesamt\\p{L}*|razem|celkem' +
  '|összesen|yhteensä|toplam|итого|всего|(?:closing|ending) balance|(?:end)?saldo|합계)';
/** It can be nothing but a total. */
const TOTAL = new RegExp(
  `^[\\s*]*(?:${TOTAL_WORD}\\s*(?:$|[:：(])|\\p{Script=Han}{0,4}[合总總共][计計])`,
  'iu',
);
/** It could be a name too, as Total Recall is. */
const LIKE_TOTAL = new RegExp(`(?:^|\\s)${TOTAL_WORD}(?!\\p{L})`, 'iu');
const NOTE = /^\s*(?:#\s|[-=_*`]{3}|\(\d+ \p{L}|(?:source|notes?|quelle)\s*:|[\p{L} ]+[:：]$)/iu;
const WORDS = /\S\s+\S|[:：。]|^\P{L}*$/u;

/** A row among the last ones that are not empty. */
export interface LastRow {
  fields: string[];
  followsEmptyRow: boolean;
}

/** Passes records on, but holds back enough of them to take `count` rows off the end. */
export async function* withoutFooter(
  batches: AsyncIterable<Records>,
  count: number | ((last: LastRow[]) => Promise<number>),
): AsyncGenerator<Records> {
  const needed = typeof count === 'number' ? count : MAX_FOOTER_ROWS + 2;
  const held: Records[] = [];
  let loaded = 0;
  for await (const records of batches) {
    ({ loaded } = records);
    if (records.rows.some((row) => row.some(isFilled))) held.push(records);
    // No more is held than must be: rows that outlive their task are costly to collect.
    const last = lastRows(held, needed);
    if (last.length < needed) continue;
    const { records: split, index } = last[0]!;
    yield* held.splice(0, held.indexOf(split));
    const tail = split.rows.slice(index);
    const firstLine = split.nextLine - lineOf({ rows: tail, firstLine: 0 }, tail.length);
    held[0] = { ...split, rows: tail, firstLine };
    yield { ...split, rows: split.rows.slice(0, index), nextLine: firstLine };
  }
  const last = lastRows(held, needed);
  const footerRows = typeof count === 'number' ? count : await count(withGaps(last));
  const cut = last[Math.max(last.length - footerRows, 0)];
  for (const records of held) {
    const isCut = records === cut?.records;
    const rows = isCut ? records.rows.slice(0, cut.index) : records.rows;
    yield { ...records, rows, loaded: isCut || records === held.at(-1) ? loaded : records.loaded };
    if (isCut) return;
  }
}

interface Place {
  records: Records;
  index: number;
}

function lastRows(held: Records[], count: number): Place[] {
  const found: Place[] = [];
  for (const records of held.toReversed()) {
    for (let index = records.rows.length - 1; index >= 0 && found.length < count; index--) {
      if (records.rows[index]!.some(isFilled)) found.push({ records, index });
    }
  }
  return found.reverse();
}

function withGaps(places: Place[]): LastRow[] {
  let next = Infinity;
  return places.map(({ records, index }) => {
    const fields = records.rows[index]!;
    const line = lineOf(records, index);
    const followsEmptyRow = line > next;
    next = line + 1 + countLineEnds(fields.join());
    return { fields, followsEmptyRow };
  });
}

/** `rowsAbove` reads the whole table again, without that many of its last rows. */
export async function countFooterRows(
  last: LastRow[],
  width: number,
  isRagged: boolean,
  rowsAbove: (count: number) => AsyncIterable<{ rows: string[][] }>,
): Promise<number> {
  const labelOf = ({ fields }: LastRow): string => fields.find(isFilled)!.slice(0, 100);
  const isShort = ({ fields }: LastRow): boolean => fields.length < width;
  const isLone = ({ fields }: LastRow): boolean => fields.filter(isFilled).length === 1;
  // Words in which each delimiter is followed by a space are one sentence.
  const isNote = (row: LastRow): boolean =>
    NOTE.test(labelOf(row)) ||
    (WORDS.test(labelOf(row)) &&
      (isLone(row) || row.fields.slice(1).every((field) => /^ \D/.test(field))));
  const hasGap = ({ fields }: LastRow): boolean =>
    fields.filter((field) => kindOf(field) !== 'empty').length < width;

  // The first two may be the header and the only row of data.
  for (let start = 2; start < last.length && width > 1; start++) {
    const [row, ...rest] = last.slice(start) as [LastRow, ...LastRow[]];
    const label = labelOf(row);
    const isTotal = TOTAL.test(label);
    const canFollow = (next: LastRow): boolean =>
      TOTAL.test(labelOf(next)) ||
      (isShort(next)
        ? isTotal || /^[-=]{3}/.test(label) || isLone(next) || isNote(next)
        : isLone(next) && isNote(next)) ||
      (LIKE_TOTAL.test(label) && LIKE_TOTAL.test(labelOf(next)));
    if (!rest.every(canFollow)) continue;
    const count = rest.length + 1;
    const isSetApart = row.followsEmptyRow && !last[start - 1]!.followsEmptyRow;
    const isRefused = isShort(row) && !isRagged;
    if (isRefused && (isTotal || NOTE.test(label))) return count;
    if (isRefused && isSetApart && (isNote(row) || LIKE_TOTAL.test(label))) return count;
    if ((isTotal || LIKE_TOTAL.test(label)) && (isSetApart || hasGap(row))) {
      return (await addsUp(row.fields, isShort(row), rowsAbove(count))) ? count : 0;
    }
  }
  return 0;
}

/** Each of the row's numbers is the sum of its column, or in a short row, of any column. */
async function addsUp(
  totals: string[],
  isShort: boolean,
  batches: AsyncIterable<{ rows: string[][] }>,
): Promise<boolean> {
  const marks = ['.', ','] as const;
  const amount = (field: string, mark: '.' | ','): number =>
    Number(readNumber(bareAmount(field), mark, true)) * (/[-(]/.test(field) ? -1 : 1);
  const sums = marks.map((): number[] => []);
  let rowCount = 0;
  for await (const { rows } of batches) {
    rowCount += rows.length;
    for (const [at, mark] of marks.entries()) {
      const sum = sums[at]!;
      for (const row of rows) {
        for (const [i, field] of row.entries()) sum[i] = (sum[i] ?? 0) + (amount(field, mark) || 0);
      }
    }
  }
  const numbers = [...totals.keys()].filter((i) => /^(?:number|year)$/.test(kindOf(totals[i]!)));
  const isSum = (i: number, at: number): boolean =>
    (isShort ? sums[at]! : [sums[at]![i]!]).some(
      (sum) => Math.abs(Math.abs(amount(totals[i]!, marks[at]!)) - Math.abs(sum)) < 0.011,
    );
  return (
    rowCount > 1 && numbers.length > 0 && marks.some((_, at) => numbers.every((i) => isSum(i, at)))
  );
}
