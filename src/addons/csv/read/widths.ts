// Says what is wrong with a row that is not as wide as the header, if anything is.

import { fitsColumn, isFilled, kindOf, kindOfColumn } from './kinds.js';

const QUOTE_IT = 'Quote each field that holds the delimiter';

export type WidthCheck = (row: string[]) => string | undefined;

/** `sample` are the first rows under the header, which show what is usual in this file. */
export function widthCheck(header: string[], sample: string[][], isRagged: boolean): WidthCheck {
  const width = header.length;
  // A delimiter at the end of the header does not call for another field in each row.
  const named = header.findLastIndex(isFilled) + 1;
  const counts = new Map([[width, 0.5]]);
  for (const { length } of sample) counts.set(length, (counts.get(length) ?? 0) + 1);
  const [usual] = [...counts].reduce((most, entry) => (entry[1] > most[1] ? entry : most));
  const columns = header.slice(0, named).map((_, i) => {
    const fields = sample.flatMap((row) => (row.length <= usual ? [row[i] ?? ''] : []));
    return {
      kind: kindOfColumn(fields.map(kindOf)),
      isSpaced: fields.some((field) => field.startsWith(' ')),
      isOptional: !fields.every(isFilled),
    };
  });
  const isOutOfPlace = (row: string[]): boolean =>
    columns.some(({ kind, isSpaced }, i) => {
      return !fitsColumn(kindOf(row[i]!), kind) || (i > 0 && !isSpaced && /^ \S/.test(row[i]!));
    });
  // Where every row ends in a number or a date, a row that does so too has not been shifted.
  const last = columns.at(-1);
  const canHideShift = last !== undefined && (last.isOptional || last.kind === 'text');

  return (row) => {
    if (row.length < named && !isRagged) {
      return (
        `it has ${row.length} of ${width} fields. If the rest are meant to be empty, pass ` +
        'allowShortRows: true. If it is no row of the table, pass headerLine, ' +
        'skipLines or footerRows.'
      );
    }
    const isSurplus = row.length > Math.max(usual, named);
    if (row.length <= width && !(isSurplus && usual >= named)) return undefined;
    const widths = `it has ${row.length} fields, and the header has ${row.length > width ? width : named}`;
    if (row.slice(width).some(isFilled)) {
      return `${widths}. ${QUOTE_IT}, or pass the right delimiter, headerLine or skipLines option.`;
    }
    // An empty surplus is a stray delimiter at the end, or an empty last field that was pushed out.
    if (!isSurplus || row.length > usual + 2) return undefined;
    if (isOutOfPlace(row)) return `${widths}, and its values are out of place. ${QUOTE_IT}.`;
    const isRare = (counts.get(row.length) ?? 0) <= Math.max(1, sample.length / 10);
    if (isRagged || !isRare || !canHideShift || row.length > usual + 1) return undefined;
    return `${widths}. ${QUOTE_IT}. If it only ends in a stray one, pass allowShortRows: true.`;
  };
}
