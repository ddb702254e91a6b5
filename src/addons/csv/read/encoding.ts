// Finds a file's encoding. Without a byte-order mark, that takes every byte and not a sample.

import { invalidFile, invalidLine } from '../invalid-file.js';
import { countLineEnds, decode, encodingError, isValidIn, readBytes, readText } from './text.js';
import type { Source } from './text.js';

const OTHER_FORMATS: [start: string, format: string][] = [
  ['PK\x03\x04', 'a workbook or a zip archive'],
  ['\xd0\xcf\x11\xe0', 'a workbook'],
  ['\x1f\x8b', 'a gzip archive'],
  ['%PDF-', 'a PDF'],
  ['SQLite format 3\0', 'a SQLite database'],
  ['\xff\xfe\0\0', 'UTF-32'],
  ['\0\0\xfe\xff', 'UTF-32'],
];

const BYTE_ORDER_MARKS: [start: string, encoding: string][] = [
  ['\xef\xbb\xbf', 'utf-8'],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
];

// What other code pages look like when they are read as windows-1252.
const FOREIGN = new RegExp(
  [
    // Cyrillic, Greek, Hebrew, Arabic and Asian scripts: whole words without an ASCII letter.
    '(?![äöüßæøåéèêàçÄÖÜÆØÅÉ]+(?![¡-ÿ]))[¡-ÿ]{3,}',
    // DOS and Macintosh: unassigned bytes, and signs or capitals in the middle of a word.
    '[\\x81\\x8d\\x8f\\x90\\x9d]',
    '(?<=[a-zA-Z])[‚ƒ„†‡ˆ‰‹”˜›¡-¥§¨¯±³¹¼-¿](?=[a-zà-ÿ])',
    '(?<=[a-z])[ŠŽŸÀ-ÖØ-Þ](?![A-Z])',
    // Polish, Czech and Turkish, whose letters land on signs, or on letters that never meet.
    '[£³¯](?=[a-zó]{2})|(?<=[a-z]{2})(?:(?<!m)³|¹)|¹(?=[a-z])',
    '[øèìØÈ][a-z]*[áíýšž]|[áíýšžŠŽ][a-z]*[øèì]|ì(?=[a-z])',
    '[üç][a-z]*[ýþð]|[ýþðÞ][a-z]*[üç]|ý[a-z]*ý|þ(?![a-zà-ÿ])',
    // Hungarian and Romanian, whose letters land where Portuguese never has them.
    'õ(?!e)|(?<=[a-z]{2})º(?=[a-z])|ã(?=[cdf-hj-lnp-rtv])',
  ].join('|'),
  'g',
);

export interface Encoding {
  encoding: string;
  hasMark: boolean;
}

export async function detectEncoding(source: Source, given?: string): Promise<Encoding> {
  const head = await readBytes(source, 0, 4096);
  const start = String.fromCharCode(...head.subarray(0, 16));
  const [, format] = OTHER_FORMATS.find(([magic]) => start.startsWith(magic)) ?? [];
  if (format) throw invalidFile(`it is ${format}. Save its table as CSV in UTF-8.`);

  const [, marked] = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark)) ?? [];
  if (marked) return { encoding: marked, hasMark: true };
  const encoding =
    (given && new TextDecoder(given).encoding) ??
    utf16Of(head) ??
    ((await isValidIn(source, 'utf-8')) ? 'utf-8' : await westernCodePage(source));
  return { encoding, hasMark: false };
}

/** In UTF-16, whatever the script, each delimiter and line end has a zero byte on the same side. */
function utf16Of(head: Uint8Array): string | undefined {
  let little = 0;
  let big = 0;
  let ends = 0;
  for (let at = 0; at + 1 < head.length; at += 2) {
    if (head[at + 1] === 0 && head[at] !== 0) little++;
    if (head[at] === 0 && head[at + 1] !== 0) big++;
  }
  for (const byte of head) if (byte === 0x0a) ends++;
  // A stray NUL in other text is rarer than its line ends.
  if (Math.max(little, big) < Math.max(2, ends / 2)) return undefined;
  return little > 2 * big ? 'utf-16le' : big > 2 * little ? 'utf-16be' : undefined;
}

/** Any bytes are valid windows-1252, so it is taken only if the text reads as Western European. */
async function westernCodePage(source: Source): Promise<string> {
  if (await isPartlyUtf8(source)) throw await encodingError(source, 'utf-8');
  let line = 1;
  let firstForeignLine: number | undefined;
  let foreign = 0;
  let nonAscii = 0;
  for await (const { text } of readText(source, 'windows-1252')) {
    const count = text.match(/[^\0-\x7f]/g)?.length ?? 0;
    nonAscii += count;
    for (const { 0: found, index } of count > 0 ? text.matchAll(FOREIGN) : []) {
      firstForeignLine ??= line + countLineEnds(text.slice(0, index));
      foreign += found.length;
    }
    line += countLineEnds(text);
  }
  if (firstForeignLine === undefined || foreign < nonAscii / 20) return 'windows-1252';
  throw invalidLine(
    firstForeignLine,
    'it is not UTF-8, and does not read as Western European text. Pass its code page as the ' +
      "encoding option, such as 'windows-1251' for Cyrillic or 'windows-1250' for Central European.",
  );
}

/** A code page forms valid UTF-8 only by chance, and next to never that of an é, a ’ or a €. */
async function isPartlyUtf8(source: Source): Promise<boolean> {
  let valid = 0;
  let invalid = 0;
  for await (const { text } of decode(source, 'utf-8')) {
    if (/[a-z][À-ſ]|[À-ſ][a-z]|[–-…€]/.test(text)) return true;
    for (const character of text.match(/[^\0-\x7f]/g) ?? []) {
      if (character === '\ufffd') invalid++;
      else valid++;
    }
  }
  // Asian code pages, too, form it often. Their files are better told to name their code page.
  return valid > invalid;
}
