import { importCsv, type ImportCsvOptions } from 'react-live-sqlite/csv';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { expectCode } from '../support/results.js';
import { openMemory } from '../support/targets.js';

/** TextEncoder writes only UTF-8, so this turns a decoder round. */
function encode(text: string, encoding: string): Uint8Array<ArrayBuffer> {
  const decoder = new TextDecoder(encoding);
  const bytesOf = new Map<string, number[]>();
  const learn = (...bytes: number[]): void => {
    const character = decoder.decode(Uint8Array.from(bytes), { stream: true }) + decoder.decode();
    if (!bytesOf.has(character)) bytesOf.set(character, bytes);
  };
  for (let byte = 0; byte < 256; byte++) learn(byte);
  if (/[\u3000-\ud7ff]/.test(text))
    for (let at = 0x8140; at < 0xffff; at++) learn(at >> 8, at & 255);
  return Uint8Array.from([...text].flatMap((character) => bytesOf.get(character)!));
}

const table = (names: string): string => `name;n\n${names.replaceAll(', ', ';1\n')};1\n`;

async function read(content: Uint8Array<ArrayBuffer>, options?: ImportCsvOptions) {
  const db = await openMemory();
  const { encoding } = await importCsv(db, 't', new Blob([content]), options);
  const rows = await db.query<{ name: string }>('SELECT name FROM t');
  return { encoding, names: rows.map(({ name }) => name).join(', ') };
}

describe('a file with enough text is read in its code page', () => {
  test.each([
    ['windows-1250', 'žlutý květ, čerstvý chléb, příliš těžké, šťáva, tři růže, večeře, řeřicha'],
    ['windows-1250', 'żółta łódź, świeże jabłka, książka, mąka, część, gęś, śniadanie, ręcznik'],
    ['windows-1251', 'свежий хлеб, красные яблоки, молоко и сыр, зелёный чай, новая книга'],
    ['windows-1253', 'φρέσκο ψωμί, κόκκινα μήλα, γάλα και τυρί, πράσινο τσάι, καινούργιο βιβλίο'],
    [
      'windows-1254',
      'kırmızı ışık, yağlı çörek, soğuk içecek, sıcak çorba, şişe açacağı, ılık süt',
    ],
    ['shift_jis', '新しい本, 赤いりんご, 東京の会社, お茶と水, 今日の予定, ありがとう'],
    ['gb18030', '新鲜的面包, 红色的苹果, 北京的公司, 我们的学校, 今天的工作, 中国银行'],
    ['euc-kr', '신선한 빵, 빨간 사과, 서울의 회사, 우리 학교, 오늘의 일정, 감사합니다'],
  ])('%s: %s', async (encoding, names) => {
    expect(await read(encode(table(names), encoding))).toEqual({ encoding, names });
  });
});

describe('a file with little text is refused with its line and its likely code page', () => {
  test.each([
    ['windows-1250', 'Split, Čakovec, Đakovo'],
    ['windows-1250', 'Horvat, Marić'],
    ['windows-1250', 'Brno, Přerov'],
    ['windows-1250', 'Nitra, Trenčín'],
    ['windows-1250', 'Radom, Gdańsk'],
    ['windows-1250', 'Eger, Gödöllő'],
    ['windows-1250', 'Arad, Constanţa, Bacău'],
    ['windows-1250', 'Koper, Kočevje'],
    ['windows-1257', 'Kaunas, Klaipėda'],
    ['windows-1257', 'Ogre, Rīga, Cēsis'],
    ['windows-1257', 'Tartu, šokolaad, Võru'],
    ['windows-1254', 'Bursa, İzmir, Muğla'],
    ['windows-1251', 'Riga, Тверь'],
    ['windows-1253', 'Paris, Αθήνα'],
    ['iso-8859-2', 'Brno, Košice, Žilina'],
    ['shift_jis', 'Paris, 東京'],
    ['gb18030', 'Paris, 北京'],
  ])('%s: %s', async (encoding, names) => {
    const file = encode(table(names), encoding);
    await expectCode(read(file), 'INVALID_FILE', RegExp(`line 3:.*encoding option.*'${encoding}'`));
    expect((await read(file, { encoding })).names).toBe(names);
  });

  test('one name at the end of a long file is enough', async () => {
    const file = encode(table(`${'Müller, '.repeat(20_000)}Dvořák`), 'windows-1250');
    await expectCode(read(file), 'INVALID_FILE', /line 20002:.*'windows-1250'/);
  });
});

describe('Western text is windows-1252', () => {
  test.each([
    'Genève, crème brûlée, Noël, cœur, où',
    'Hélène',
    'Größe, Müller, Österreich',
    'España, ¿Qué año?, Mª Núñez',
    'São Paulo, Camões, maçã, você',
    'città, caffè, Forlì, più',
    'Søren, Næstved, København',
    'Tromsø, Bodø',
    'Þórður, Hafnarfjörður, Mývatn',
    'Ísland, Kína, Rúmenía, Belgía, Pólland, Írland, Ítalía, Kúba, Síle, Perú, Suður-Kórea',
    'Japón, Perú, México, Irán, Sudán, Bélgica, Hungría, Turquía, Panamá, España',
    'België, ruïne, coöperatie',
    'José, Søren, Michèle, João, Zoë, Gökçe, Miloš, Muñoz',
    'only £5',
    '12 €',
    'it’s “new”',
    '3 m³, 20 ºC, nº 4, ½ cup, Acme®',
  ])('%s', async (names) => {
    const encoding = 'windows-1252';
    expect(await read(encode(table(names), encoding))).toEqual({ encoding, names });
  });

  test('a word is judged whole where a chunk ends inside it', async () => {
    const names = `${'x'.repeat(128 * 1024 - 'name;n\n;1\nCamõ'.length)}, Camões`;
    expect((await read(encode(table(names), 'windows-1252'))).names).toBe(names);
  });
});

describe('when the detector cannot be loaded', () => {
  afterEach(() => vi.doUnmock('jschardet'));

  test('only a file that needs it is refused', async () => {
    vi.doMock('jschardet', () => Promise.reject(new Error('offline')));
    const czech = encode(table('Přerov'), 'windows-1250');
    await expectCode(read(czech), 'INVALID_FILE', /could not be loaded.*encoding option/);
    expect((await read(czech, { encoding: 'windows-1250' })).names).toBe('Přerov');
    expect((await read(new TextEncoder().encode(table('Přerov')))).names).toBe('Přerov');
    expect((await read(encode(table('Müller, £5'), 'windows-1252'))).names).toBe('Müller, £5');
  });
});
