import { importCsv, type ImportCsvOptions } from 'react-live-sqlite/csv';
import { beforeEach, describe, expect, test } from 'vitest';
import { expectCode } from '../support/results.js';
import { openMemory } from '../support/targets.js';

let db: Awaited<ReturnType<typeof openMemory>>;
beforeEach(async () => void (db = await openMemory()));

async function read(text: string, options?: ImportCsvOptions) {
  await db.execute('DROP TABLE IF EXISTS t');
  const result = await importCsv(db, 't', new Blob([text]), options);
  const rows = await db.query('SELECT * FROM t');
  return { ...result, rows, values: rows.map((row) => Object.values(row)) };
}

const table = 'shop,item,cost\nNorth,Tea,3.5\nSouth,Jam,4.25\n';
const rows = [
  { shop: 'North', item: 'Tea', cost: 3.5 },
  { shop: 'South', item: 'Jam', cost: 4.25 },
];

test('what stands above the table is left out', async () => {
  for (const above of [
    'Read this first.\n'.repeat(40),
    '=====\nOwner: Ann\nKept for a year, or longer, by law.\n=====\n',
    ',Costs by shop,\n',
    '# written by the till, at night, unchecked\n',
    '#,till,2\n#,unit,GBP\n\n',
    'Account,123\nOpened,2020-01-01\n\n',
    'Account:;123\n"Mr" Smith\n',
  ]) {
    const headerLine = above.split('\n').length;
    expect(await read(above + table), above).toMatchObject({ rows, headerLine });
  }
});

test('years head a table under its details', async () => {
  const text = 'Source;Harbours\nUnit;tonnes\nPort;2021;2022;2023\nHull;12;13;\nLeith;7;8;9\n';
  expect((await read(text)).rows[1]).toEqual({ Port: 'Leith', 2021: 7, 2022: 8, 2023: 9 });
});

test('the lines inside a quoted field do not choose the delimiter', async () => {
  for (const [delimiter, inner] of [
    [';', 'p,q,r\n'.concat('1,2,3\n'.repeat(50))],
    [',', 'a: b;\n'.repeat(50)],
    [',', 'x\ty\n'.repeat(50)],
  ]) {
    const text = `name${delimiter}body\nAnn${delimiter}"${inner}"\n`;
    expect((await read(text)).rows).toEqual([{ name: 'Ann', body: inner }]);
  }
});

test('a first row of data is never taken for the header', async () => {
  for (const text of [
    '1 Mar 2024,Rent,,500\n2 Mar 2024,Pay,900,\n',
    '2024-03-01,Rent\n2024-03-02,Pay\n',
    'Rent,£500.00\nPay,£900.00\n',
    'Rent;-500,00 €\nPay;900,00 €\n',
    'Ann,ann@example.com\nBob,bob@example.com\n',
    '01/03/2024,Rent,500.00\n',
  ]) {
    await expectCode(read(text), 'INVALID_FILE', /line 1: it looks like data/);
    expect((await read(text, { headerLine: 0 })).rowCount).toBe(text.split('\n').length - 1);
  }
});

test('a title above rows without a header is left out by skipLines', async () => {
  const text = 'Statement of March\n\n2024-03-01,Rent,500\n2024-03-02,Pay,900\n';
  await expectCode(read(text), 'INVALID_FILE', /line 3: .*skipLines: 2/);
  expect((await read(text, { headerLine: 0, skipLines: 2 })).rowCount).toBe(2);
  await expectCode(read(text, { headerLine: 1, skipLines: 2 }), 'INVALID_ARGUMENT', /skipLines/);
});

test('headers that are out of the ordinary stay headers', async () => {
  for (const header of [',a,b', '#,a,b', 'key,25%,50%', ',0,1', 'Key, Size, Cost', '# key,a,b']) {
    expect(await read(`${header}\nx,1.5,2\ny,3,4\n`), header).toMatchObject({ rowCount: 2 });
  }
});

test('a header that looks a little like a note, or like its rows, stays the header', async () => {
  for (const text of [
    'Name, Place of birth\nAnn,Rome\nBob,Oslo\n',
    'First name, Date of birth\nAnn, unknown\nBob, 2001-01-02\nCy, 2001-01-03\n',
    '#name,city\n\nAnn,Rome\nBob,Oslo\n',
    'Setting:,Value\nname,Ann\nage,3\nheight,170\n',
    'key,en,de\nlang,en,de\nlocale,en,de\nhi,Hi,Hallo\n',
    'Col001,Col002\nAB123,CD456\nAB124,CD457\n',
    'port,2019,2020\nHull,2000,1999\nLeith,1850,1900\n',
    `id,body\n1,"${'a;b;c\n'.repeat(8000)}"\n2,x\n`,
  ]) {
    expect((await read(text)).headerLine, text.slice(0, 40)).toBe(1);
  }
});

test('a tab beside a quote is no part of the value', async () => {
  const { values } = await read('"a"\t;"b"\t\n"x;y"\t\t;\t"A7"\t\n"z"\t;"B8"\t\n');
  expect(values).toEqual([
    ['x;y', 'A7'],
    ['z', 'B8'],
  ]);
});

test('a code that a formula guards is its text', async () => {
  const { values } = await read('a,="b"\n="0123",="12"\n"=""1,5""",="a,""b"""\n="",=A1\n');
  expect(values).toEqual([
    ['0123', '12'],
    ['1,5', 'a,"b"'],
    [null, '=A1'],
  ]);
});

describe('a surplus field', () => {
  test.each([
    'item,cost,note\nNails,2,ok\nPins,small,4,\nTape,3,\n',
    'name,city,note\nAnn,Leeds,ok\nLee,Bo,York,\nCy,Hull,fine\n',
    'item,cost,note,\nNails,2,ok,\nPins, small,4,,\nTape,3,,\n',
    'item,cost,off\nNails,2,\nSaw,1,200,\nTape,3,1\n',
  ])('that may have shifted its row is refused: %#', async (text) => {
    await expectCode(read(text), 'INVALID_FILE', /line 3: .*Quote each field/);
  });

  test('that is only a delimiter at the end is ignored', async () => {
    expect((await read(table.replace(/\d$/gm, '$&,'))).rows).toEqual(rows);
    expect((await read(table.replace('3.5', '3.5,'))).rows).toEqual(rows);
    const text = 'name,city\nAnn,Leeds\nBo,York,\nCy,Hull\n';
    expect((await read(text, { allowShortRows: true })).values[1]).toEqual(['Bo', 'York']);
  });
});

describe('a footer', () => {
  test.each([
    ['Total,7.75\n', 1],
    ['Summe,,7.75\n', 1],
    ['\nGrand total,both,7.75\nPrinted on Monday\n', 2],
    ['\nFigures are rounded.\nSource: the tills\n', 2],
  ])('is left out, and counted: %j', async (footer, footerRows) => {
    expect(await read(table + footer)).toMatchObject({ rows, footerRows });
  });

  test('is found under a long table, wherever a chunk ends', async () => {
    for (const count of [10_920, 10_921, 10_922]) {
      const text = `shop,item,cost\n${'North,Tea,2\n'.repeat(count)}Total,,${2 * count}\nEnd of list\n`;
      expect(await read(text)).toMatchObject({ rowCount: count, footerRows: 2 });
    }
  });

  test('is not a last row that may be data, or one that was cut short', async () => {
    expect((await read(`${table}Total,,9\n`)).rowCount).toBe(3);
    expect((await read(`${table}Total,Oil,7.75\n`)).rowCount).toBe(3);
    expect((await read(`${table}Total,,7.75\nEast,,\n`)).rowCount).toBe(4);
    expect(
      (await read('name,age,kids,note\nAnn,31,1,a\nBo,40,1,b\nSuma Rao,28,2,\n')).rowCount,
    ).toBe(3);
    for (const end of [
      'East,Te',
      'Total Recall,19',
      'Re: tea,Jam\nEast,Tea\n',
      '\nFirst name,age\nAnn,3\n',
    ]) {
      await expectCode(read(table + end), 'INVALID_FILE', /line [45]: .*footerRows/);
    }
  });

  test('is as long as footerRows says', async () => {
    expect((await read(`${table}East,Te\n\n`, { footerRows: 1 })).rows).toEqual(rows);
    expect((await read(`${table}Total,,7.75\n`, { footerRows: 0 })).rowCount).toBe(3);
    await expectCode(read(table, { footerRows: 3 }), 'INVALID_FILE', /footerRows/);
    await expectCode(read(table, { footerRows: -1 }), 'INVALID_ARGUMENT', /footerRows/);
  });
});
