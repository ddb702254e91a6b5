// Random tables, each as a clean file and as a bank, a shop or a statistics office might save it.

import fc from 'fast-check';
import type { ImportCsvOptions } from 'react-live-sqlite/csv';

export interface Dressed {
  text: string;
  clean: string;
  cleanOptions: ImportCsvOptions;
  truth: ImportCsvOptions;
}

const WORDS = ['Tea', 'Rye bread', 'Leeds', 'Ann Lee', 'nails', 'Smith, Bo', 'Old Mill Lane'];
const BLOCKS = [
  '.a {\ncolor: red;\nmargin: 0;\ntop: 0;\nleft: 0;\n}',
  '1 High St, Flat 2\nLeeds, UK\nLS1, 4AB',
  'x|y\n1|2\n3|4\n5|6\n7|8',
  'p,q,r\n1,2,3\n4,5,6\n7,8,9',
];
const NOTES = [
  'Export details:',
  'Account: demo',
  '------------',
  'This statement is no receipt.',
  'It is void if altered, copied, or sold.',
  '# made by the till, version 2',
  '# period: March',
  'Prices; all shops',
];

const CELLS = {
  word: (n: number) => WORDS[n % WORDS.length]!,
  block: (n: number) => (n % 2 ? BLOCKS[(n >> 1) % BLOCKS.length]! : 'none yet'),
  count: (n: number) => String(1 + (n % 900)),
  price: (n: number) => `${n % 500}.${10 + (n % 89)}`,
  pounds: (n: number) => `£${n % 500}.00`,
  sparse: (n: number) => (n % 3 ? '' : `${n % 90}.50`),
  date: (n: number) => `${10 + (n % 18)}/0${1 + (n % 9)}/2024`,
  code: (n: number) => `0${100 + (n % 900)}`,
};
type Column = keyof typeof CELLS;

const now = (chance: number) => fc.nat(99).map((n) => n >= 100 - chance);
const unbiased = <T>(arbitrary: fc.Arbitrary<T>) => fc.noBias(arbitrary);

export const dressedFile = unbiased(
  fc.record({
    columns: fc.array(fc.constantFrom(...(Object.keys(CELLS) as Column[])), {
      minLength: 2,
      maxLength: 7,
    }),
    rows: fc.array(fc.array(fc.nat(9999), { minLength: 7, maxLength: 7 }), {
      minLength: 2,
      maxLength: 14,
    }),
    delimiter: fc.constantFrom(',', ';', '\t', '|'),
    lineEnd: fc.constantFrom('\n', '\r\n'),
    above: fc.subarray(['notes', 'title', 'details']),
    notes: fc.array(fc.constantFrom(...NOTES), { minLength: 1, maxLength: 12 }),
    titleColumn: fc.nat(1),
    footer: fc.constantFrom('none', 'none', 'short', 'wide', 'source'),
    isPadded: now(30),
    isSetApart: now(50),
    lacksHeader: now(15),
    hasYears: now(25),
    quotesAll: now(25),
    hasTabs: now(25),
    guardsCodes: now(50),
    endsInDelimiter: now(20),
  }),
).map((dress): Dressed => {
  const { columns, delimiter, lineEnd } = dress;
  const header = columns.map((kind, i) =>
    dress.hasYears && i > 0 && kind === 'count' ? String(1990 + i) : `${kind} ${'abcdefg'[i]}`,
  );
  const table = dress.rows
    .map((numbers) => columns.map((kind, i) => CELLS[kind](numbers[i]!)))
    .filter((row) => row.some(Boolean));
  // No column is empty throughout.
  table.push(columns.map((kind) => CELLS[kind](3)));
  // Without a header, a table of nothing but text cannot be told from one that has a header.
  const lacksHeader =
    dress.lacksHeader && columns.some((kind) => !['word', 'block', 'sparse'].includes(kind));
  const quote = (field: string) => `"${field.replaceAll('"', '""')}"`;
  const write = (field: string) => {
    if (dress.guardsCodes && /^0\d+$/.test(field)) return `=${quote(field)}`;
    if (!dress.quotesAll && !field.includes(delimiter) && !field.includes('\n')) return field;
    return quote(field) + (dress.hasTabs && delimiter !== '\t' ? '\t' : '');
  };
  const line = (fields: string[], width = 0) =>
    Array.from({ length: Math.max(width, fields.length) }, (_, i) => write(fields[i] ?? '')).join(
      delimiter,
    ) + (dress.endsInDelimiter && !lacksHeader ? delimiter : '');
  const width = dress.isPadded ? columns.length : 0;

  const above = dress.above.flatMap((part) => {
    if (part === 'notes') return dress.notes.map((note) => (width ? line([note], width) : note));
    if (part === 'title')
      return [line([...Array(dress.titleColumn).fill(''), 'List of Sales'], width)];
    // Details that are as wide as the table, or fit its columns, make as good a header as any.
    if (columns.length < 3 || (lacksHeader && columns[1] === 'date')) return [];
    return [line(['Data source', 'Shop tills'], width), line(['Updated', '2024-01-25'], width)];
  });
  if (dress.isSetApart && above.length > 0) above.push(width ? line([], width) : '');

  const summed = columns.indexOf('count', 1);
  const total = table.reduce((sum, row) => sum + Number(row[summed]), 0);
  const totals = columns.map((_, i) => (i === 0 ? 'Total' : i === summed ? String(total) : ''));
  const footer = {
    none: [],
    short: columns.length > 2 ? [['Total', '12'].join(delimiter)] : [],
    wide: columns.length > 2 && summed > 0 ? [line(totals)] : [],
    source: ['', 'Source: the shops themselves', 'Figures are rounded.'],
  }[dress.footer]!;

  const rows = lacksHeader ? table : [header, ...table];
  return {
    text: [...above, ...rows.map((row) => line(row)), ...footer, ''].join(lineEnd),
    clean: rows.map((row) => row.map(quote).join(',')).join('\n'),
    cleanOptions: { delimiter: ',', headerLine: lacksHeader ? 0 : 1, footerRows: 0 },
    truth: {
      delimiter,
      headerLine: lacksHeader ? 0 : above.length + 1,
      footerRows: footer.filter(Boolean).length,
      ...(lacksHeader && { skipLines: above.length }),
    },
  };
});
