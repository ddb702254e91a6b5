// Finds a file's encoding. Without a byte-order mark, that takes every byte and not a sample.

import { invalidFile } from '../invalid-file.js';
import { detectCodePage } from './code-page.js';
import { decode, encodingError, isValidIn, readBytes } from './text.js';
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

/** Not beside invalid bytes: there, an Asian code page has formed it by chance. */
const WESTERN_UTF8 =
  /(?:[a-z][À-ſ]|[À-ſ][a-z]|[–-…€])(?<!\ufffd[^\0-?|]{0,6})(?![^\0-?|]{0,4}\ufffd)/;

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
    ((await isValidIn(source, 'utf-8')) ? 'utf-8' : await codePageOf(source));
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

async function codePageOf(source: Source): Promise<string> {
  if (await isPartlyUtf8(source)) throw await encodingError(source, 'utf-8');
  return detectCodePage(source);
}

/** A code page forms valid UTF-8 only by chance, and next to never that of an é, a ’ or a €. */
async function isPartlyUtf8(source: Source): Promise<boolean> {
  let valid = 0;
  let invalid = 0;
  for await (const { text } of decode(source, 'utf-8')) {
    if (WESTERN_UTF8.test(text)) return true;
    for (const character of text.match(/[^\0-\x7f]/g) ?? []) {
      if (character === '\ufffd') invalid++;
      else valid++;
    }
  }
  // Asian code pages, too, form it often. Their files are better told to name their code page.
  return valid > invalid;
}
