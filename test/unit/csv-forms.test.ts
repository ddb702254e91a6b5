import { importCsv, type ImportCsvOptions } from 'react-live-sqlite/csv';
import { describe, expect, test } from 'vitest';
import { expectCode } from '../support/results.js';
import { openMemory } from '../support/targets.js';

type Content = string | Uint8Array<ArrayBuffer>;

async function read(content: Content, options?: ImportCsvOptions) {
  const db = await openMemory();
  const result = await importCsv(db, 't', new Blob([content]), options);
  const rows = await db.query('SELECT * FROM t');
  return { ...result, rows, values: rows.map((row) => Object.values(row)) };
}

/** Each character stands for one byte. */
const bytes = (text: string) => new Uint8Array(Buffer.from(text, 'latin1'));
const utf16le = (text: string) => new Uint8Array(Buffer.from(text, 'utf16le'));
const utf16be = (text: string) => new Uint8Array(Buffer.from(text, 'utf16le').swap16());

const clean = 'name,zip,price\nZoë,01067,1234.5\n"Li, Bo €",10115,-7.25\n';
const german = 'name;zip;price\nZoë;01067;1234,5\nLi, Bo €;10115;-7,25\n';
const tabs = 'name\tzip\tprice\nZoë\t01067\t1234.5\nLi, Bo €\t10115\t-7.25\n';

describe('files as people save them', () => {
  test.each<[string, Content, object?]>([
    ['nothing unusual', clean, { encoding: 'utf-8', delimiter: ',', decimalMark: '.' }],
    ['a byte-order mark', `\ufeff${clean}`],
    ['UTF-16LE', utf16le(`\ufeff${tabs}`), { encoding: 'utf-16le' }],
    ['UTF-16BE', utf16be(`\ufeff${clean}`), { encoding: 'utf-16be' }],
    ['UTF-16LE without a mark', utf16le(clean)],
    ['UTF-16BE without a mark', utf16be(clean)],
    ['windows-1252', bytes(clean.replace('€', '\x80')), { encoding: 'windows-1252' }],
    ['semicolons and decimal commas', german, { delimiter: ';', decimalMark: ',' }],
    ['tabs', tabs, { delimiter: '\t' }],
    ['bars', tabs.replaceAll('\t', '|')],
    ['a sep= line', `sep=^\r\n${tabs.replaceAll('\t', '^')}`, { delimiter: '^', headerLine: 2 }],
    ['quoted decimal commas', clean.replace(/(-?\d+)\.(\d+)/g, '"$1,$2"')],
    ['commas between thousands', clean.replace('1234.5', '"1,234.5"')],
    ['points between thousands', german.replace('1234', '1.234')],
    ['spaces between thousands', german.replace('1234', '1\u202f234')],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['CR', clean.replaceAll('\n', '\r')],
    ['mixed line ends', clean.replace('price\n', 'price\r\n').replace('.5\n', '.5\r')],
    ['no last line end', clean.trimEnd()],
    ['a Ctrl-Z at the end', `${clean}\x1a`],
    ['empty rows', `\n${clean.replaceAll('\n', '\n\n,,\n \n')}`, { headerLine: 2 }],
    ['a title', `Price list\n${clean}`, { headerLine: 2 }],
    ['a title of one word', `Prices,,\n,,\n${clean}`, { headerLine: 3 }],
    ['a title that begins with a quote', `"Best" prices\n${clean}`, { headerLine: 2 }],
    ['a title and details', `Price list\nAccount:;1234\n\n${german}`, { headerLine: 4 }],
    ['the header again', clean.replace('\n"', '\n\ufeffname,zip,price\n"')],
    ['a delimiter at each end', german.replace(/.+/g, ';$&;')],
    ['a space after each comma', clean.replace(/,(?! )/g, ', ')],
    ['quotes around everything', `\ufeff${tabs.replace(/[^\t\n]+/g, '"$&"')}`, { exact: false }],
  ])('%s', async (_, content, detected = {}) => {
    const result = await read(content);
    expect(result.rows).toEqual([
      { name: 'Zoë', zip: '01067', price: 1234.5 },
      { name: 'Li, Bo €', zip: '10115', price: -7.25 },
    ]);
    expect(result).toMatchObject({ rowCount: 2, created: true, ...detected });
  });

  test('repeated and empty headers get names of their own', async () => {
    expect((await read('a,A,,a_2, b  c \n1,2,3,4,5')).rows).toEqual([
      { a: 1, A_3: 2, column_3: 3, a_2: 4, 'b c': 5 },
    ]);
  });

  test('line ends and quotes inside a field stay as they are', async () => {
    const { values } = await read('a,b\r\n"x\r\ny\rz\n","""q"""\r\n5" nail,"Al" Jones\r\n');
    expect(values).toEqual([
      ['x\r\ny\rz\n', '"q"'],
      ['5" nail', '"Al" Jones'],
    ]);
  });

  test('a file of one column keeps its commas', async () => {
    expect((await read('price\n1,5\n2,25\n')).values).toEqual([[1.5], [2.25]]);
    expect((await read('note\nyes\nno, thanks\nmaybe\n')).values[1]).toEqual(['no, thanks']);
  });

  test.each(['', ','])('a quoted title is not taken for the header of an export', async (pad) => {
    const { rows } = await read(`\ufeff"Sales, March"${pad}\r\n"a","b"\r\n"x","1"\r\n`);
    expect(rows).toEqual([{ a: 'x', b: 1 }]);
  });

  test('a header alone makes an empty table', async () => {
    expect(await read('a,b\n')).toMatchObject({ rowCount: 0, created: true, rows: [] });
  });

  test('a chunk may end anywhere in a row', async () => {
    const row = '"é""\r\n😀", "x" y\r\n';
    for (let shift = 0; shift <= Buffer.byteLength(row); shift++) {
      const filler = 'x'.repeat(128 * 1024 - 'a,b\r\n,\r\n'.length - shift);
      const { values } = await read(`a,b\r\n${filler},\r\n${row}${row}`, { headerLine: 1 });
      expect(values.slice(1)).toEqual(Array(2).fill(['é"\r\n😀', ' "x" y']));
    }
  });
});

describe('numbers and codes', () => {
  test.each([
    '007',
    '+4930123456',
    '1234567890123456',
    '123456789012345678901234567890',
    '0.12345678901234567890123',
    '12E345',
    '1e5',
    '0x1F',
    '192.168.100.200',
    '123 456 789',
    'NaN',
    '$5',
  ])('%s keeps its column as typed', async (code) => {
    expect((await read(`k,v\na,12\nb,${code}\n`)).values).toEqual([
      ['a', '12'],
      ['b', code],
    ]);
  });

  test('a column of numbers is INTEGER or REAL, and an empty field is NULL', async () => {
    const { columns, values } = await read('a,b,c\n1,1.234,\n, 2 ,\n-3,1.5e-7,\n');
    expect(columns.map(({ type }) => type)).toEqual(['INTEGER', 'REAL', 'TEXT']);
    expect(values).toEqual([
      [1, 1.234, null],
      [null, 2, null],
      [-3, 1.5e-7, null],
    ]);
  });

  test.each([
    ['nothing shows the mark', 'k;v\na;1.234\n', '1.234'],
    ['a comma could separate thousands', 'k,v\na,"1,234"\n', '1,234'],
    ['a column has both marks', 'k;v\na;1,5\nb;2.5\n', '1,5'],
    ['only a list suggests a comma', 'k,v\n"1,2",1.234\n', '1.234'],
  ])('a number is kept as typed where %s', async (_, text, v) => {
    const { rows, ambiguousColumns } = await read(text);
    expect([rows[0]!.v, ambiguousColumns]).toEqual([v, ['v']]);
  });

  test('another column, or an option, settles the decimal mark', async () => {
    expect((await read('k;v\n0,5;1.234\n')).values).toEqual([[0.5, 1234]]);
    expect((await read('k;v\na;1.234\n', { decimalMark: ',' })).values).toEqual([['a', 1234]]);
    expect((await read('k;v\na;1.234\n', { decimalMark: '.' })).values).toEqual([['a', 1.234]]);
  });

  test('the types option overrides what was detected', async () => {
    const { values } = await read('a,b\n1.10,007\n', { types: { A: 'text', b: 'number' } });
    expect(values).toEqual([['1.10', 7]]);
  });
});

describe('a last row that contradicts the others', () => {
  const start = `key;v\n${'some text;1.250\n'.repeat(20_000)}`;

  test.each([
    ['007', '1.250', '007'],
    ['n/a', '1.250', 'n/a'],
    ['2,5', 1250, 2.5],
    ['2.5', 1.25, 2.5],
  ])('%s decides for its whole column', async (field, first, last) => {
    const { rows } = await read(`${start}x;${field}\n`);
    expect([rows[0]!.v, rows.at(-1)!.v]).toEqual([first, last]);
  });

  test('its byte decides the encoding', async () => {
    expect((await read(bytes(`${start}café;1\n`))).rows.at(-1)!.key).toBe('café');
  });

  test('it is refused by its line', async () => {
    await expectCode(read(`${start}x;1;2\n`), 'INVALID_FILE', /line 20002: it has 3 fields/);
    const mixed = bytes(`${start}caf\xc3\xa9;1\ncaf\xe9;1\n`);
    await expectCode(read(mixed), 'INVALID_FILE', /line 20003: it is not valid utf-8/);
  });

  test('one row of UTF-8 among many in a code page is refused', async () => {
    const mixed = bytes(`key;v\n${'caf\xe9;1\n'.repeat(500)}caf\xc3\xa9;1\n`);
    await expectCode(read(mixed), 'INVALID_FILE', /not valid utf-8/);
  });
});

describe('what is ambiguous is refused, and an option settles it', () => {
  const city = (name: string) => bytes(`city,n\n${name},1\n`);

  test.each<[Content, RegExp, ImportCsvOptions, unknown[]]>([
    [city('\xcc\xe8\xed\xf1\xea'), /2:.*encoding/, { encoding: 'windows-1251' }, ['Минск', 1]],
    [city('\xa3\xf3d\x9f'), /2:.*encoding/, { encoding: 'windows-1250' }, ['Łódź', 1]],
    [city('Gy\xf5r'), /2:.*encoding/, { encoding: 'windows-1250' }, ['Győr', 1]],
    ['a,b;c\nx,y;z\n', /1:.*delimiter option/, { delimiter: ';' }, ['x,y', 'z']],
    ['Ann,1\nBob,2\n', /1:.*headerLine/, { headerLine: 0 }, ['Ann', 1]],
    ['Staff,\nname,team\nAnn,Red\n', /1:.*headerLine/, { headerLine: 2 }, ['Ann', 'Red']],
    ['Who,Size,\nname,w,h\nAnn,1,2\n', /1:.*headerLine/, { headerLine: 2 }, ['Ann', 1, 2]],
    ['a,b,c\n"x\ny",2,3\nz,5\n', /4:.*allowShortRows/, { allowShortRows: true }, ['x\ny', 2, 3]],
  ])('case %#', async (content, message, options, first) => {
    await expectCode(read(content), 'INVALID_FILE', RegExp(`line ${message.source}`));
    expect((await read(content, options)).values[0]).toEqual(first);
  });

  test('Western European text is not taken for another code page', async () => {
    for (const name of ['Größe', 'São João', 'AÇÕES', 'créée', 'Hämeenlää', 'Ærø', '5 cm³']) {
      expect((await read(city(name))).values).toEqual([[name, 1]]);
    }
  });
});

test.each<[string, Content, RegExp]>([
  ['an empty file', '', /is empty/],
  ['a file of empty rows', '\n,,\n', /is empty/],
  ['a workbook', 'PK\x03\x04…', /workbook/],
  ['a web page', '<!DOCTYPE html><p>Not found', /HTML/],
  ['a NUL', 'a,b\nx,y\nx\0,y\n', /line 3: .*NUL/],
  ['a quote that is never closed', 'a,b\nx,y\n"x,y\nx,y\n', /line 3: a quote is never closed/],
  ['a quote that a later row closes', 'a,b\nx,y\n"x,y\n"x",y\n', /line 3: a quoted field/],
])('%s is refused', async (_, content, message) => {
  await expectCode(read(content), 'INVALID_FILE', message);
});
