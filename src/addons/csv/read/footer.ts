// Finds totals and notes under the table. Leaving out a row of data would lose it, so that takes
// evidence, and a last row that was merely cut short is left to be refused.

import { readNumber } from '../numbers.js';
import { bareAmount, isFilled, kindOf } from './kinds.js';
import { lineOf, type Records } from './records.js';
import { countLineEnds } from './text.js';

const MAX_FOOTER_ROWS = 15;
const TOTAL = new RegExp(
  '^[\\s*]*(?:(?:(?:grand |sub-?)?total(?:s|e|es|t)?|totaal|totaux|sum(?:a|ma|me)?|gesamt\\p{L}*' +
    '|razem|celkem|összesen|yhteensä|toplam|итого|всего|(?:closing|ending) balance|(?:end)?saldo)' +
    '(?!\\p{L})|[合总總共][计計]|합계)|\\stotals?:?\\s*$',
  'iu',
);
const NOTE = /^\s*(?:#\s|[-=_*`]{3}|\(\d+ \p{L}+|[\p{L} ]+(?::\s|:$|：))/u;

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
    while (held.length > 1 && lastRows(held.slice(1), needed).length === needed)
      yield held.shift()!;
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
  const labelOf = ({ fields }: LastRow): string => fields.find(isFilled)!;
  const isTotal = (row: LastRow): boolean => TOTAL.test(labelOf(row));
  const isShort = ({ fields }: LastRow): boolean => fields.length < width;
  const hasGap = ({ fields }: LastRow): boolean =>
    fields.filter((field) => kindOf(field) !== 'empty').length < width;
  const canFollow = (row: LastRow): boolean =>
    isShort(row) || isTotal(row) || row.fields.filter(isFilled).length === 1;

  // The first two may be the header and the only row of data.
  for (let start = 2; start < last.length && width > 1; start++) {
    const [row, ...rest] = last.slice(start) as [LastRow, ...LastRow[]];
    if (!rest.every(canFollow)) continue;
    const count = rest.length + 1;
    const isSetApart = row.followsEmptyRow && !last[start - 1]!.followsEmptyRow;
    if (isShort(row) && !isRagged) {
      const isPhrase = kindOf(labelOf(row)) === 'text' && /\S\s+\S|[:：]/.test(labelOf(row));
      if (isTotal(row) || NOTE.test(labelOf(row)) || (isSetApart && isPhrase)) return count;
    } else if (isTotal(row) && (isSetApart || hasGap(row))) {
      if (await addsUp(row.fields, rowsAbove(count))) return count;
    }
  }
  return 0;
}

/** One of the row's numbers is the sum of a column. */
async function addsUp(
  totals: string[],
  batches: AsyncIterable<{ rows: string[][] }>,
): Promise<boolean> {
  const marks = ['.', ','] as const;
  const amount = (field: string, mark: '.' | ','): number =>
    Number(readNumber(bareAmount(field), mark, true)) * (/[-(]/.test(field) ? -1 : 1);
  const sums = marks.map((): number[] => []);
  for await (const { rows } of batches) {
    for (const [at, mark] of marks.entries()) {
      const sum = sums[at]!;
      for (const row of rows) {
        for (const [i, field] of row.entries()) sum[i] = (sum[i] ?? 0) + (amount(field, mark) || 0);
      }
    }
  }
  const isSum = (total: number, sum: number): boolean =>
    total !== 0 && Math.abs(Math.abs(total) - Math.abs(sum)) < 0.011;
  return marks.some((mark, at) =>
    totals.some((field) => sums[at]!.some((sum) => isSum(amount(field, mark), sum))),
  );
}
