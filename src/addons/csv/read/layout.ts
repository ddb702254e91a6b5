// Decides from the start of a file how it is laid out.

import { recognise } from '../exact-format.js';
import { invalidFile } from '../invalid-file.js';
import type { ImportCsvOptions } from '../options.js';
import { detectEncoding } from './encoding.js';
import { isFilled } from './kinds.js';
import { chooseReading } from './reading.js';
import { NO_DELIMITER } from './records.js';
import type { Sample } from './sample.js';
import { readText, type Source } from './text.js';

const SAMPLE_LENGTH = 32 * 1024;

export interface Layout {
  encoding: string;
  delimiter: string;
  /** Where the table begins, with its header if it has one. */
  firstLine: number;
  hasHeader: boolean;
  /** A space follows each delimiter, and is no part of the field. */
  isSpaced: boolean;
  /** `exportCsv` wrote it. */
  isExact: boolean;
  /** The fields that a whole row has at least. */
  width: number;
  /** The first rows, which show what is usual in this file. */
  sample: string[][];
}

export async function detectLayout(
  source: Source,
  options: ImportCsvOptions,
  knownNames: string[],
): Promise<Layout> {
  const { headerLine, skipLines = 0 } = options;
  const { encoding, hasMark } = await detectEncoding(source, options.encoding);
  const start = await readStart(source, encoding, 1);
  if (/^\s*<(?:!doctype html|html[\s>]|\?xml )/i.test(start.text)) {
    throw invalidFile('it is an HTML or XML document.');
  }
  if (hasMark && encoding === 'utf-8' && (headerLine ?? 1) === 1 && skipLines === 0) {
    const delimiter = recognise(start.text);
    if (delimiter) {
      const table = { firstLine: 1, hasHeader: true, isSpaced: false, width: 0, sample: [] };
      return { encoding, delimiter, ...table, isExact: true };
    }
  }

  // Excel takes the delimiter from such a line.
  const [, , declared] = /^("?)sep=([^"\r\n])\1[,;\t ]*[\r\n]/i.exec(start.text) ?? [];
  const top = headerLine || Math.max(skipLines + 1, declared ? 2 : 1);
  const { text, isWhole } = top === 1 ? start : await readStart(source, encoding, top);
  const sample: Sample = {
    text: text.slice(0, SAMPLE_LENGTH).replace(/\r\n?/g, '\n'),
    firstLine: top,
    isWhole: isWhole && text.length <= SAMPLE_LENGTH,
  };
  const given = options.delimiter ?? declared;
  const reading = chooseReading(sample, {
    delimiter: given,
    start: headerLine === undefined ? undefined : headerLine === 0 ? 'data' : 'header',
    names: knownNames,
  });
  // Without a reading, it is a spreadsheet that has no value, or its first ones are far down.
  const delimiter = reading?.delimiter ?? given ?? /[;,]/.exec(text)?.[0] ?? NO_DELIMITER;
  const firstLine = headerLine === undefined ? (reading?.first.line ?? top) : top;
  const lines = sample.text.split('\n').slice(firstLine - top);
  const laterNames = (lines.find(isFilled) ?? '').split(delimiter).slice(1);
  const isSpaced = laterNames.length > 0 && laterNames.every((name) => name.startsWith(' '));
  const rows = reading ? [reading.first, ...reading.body].map(({ fields }) => fields) : [];
  const widest = headerLine === 0 ? rows : rows.slice(0, 1);
  return {
    encoding,
    delimiter,
    firstLine,
    hasHeader: headerLine !== 0,
    isSpaced,
    isExact: false,
    width: Math.max(0, ...widest.map((row) => row.findLastIndex(isFilled) + 1)),
    sample: rows.slice(1),
  };
}

async function readStart(
  source: Source,
  encoding: string,
  firstLine: number,
): Promise<{ text: string; isWhole: boolean }> {
  let text = '';
  for await (const chunk of readText(source, encoding, firstLine)) {
    text += chunk.text;
    if (!chunk.isLast && text.length >= SAMPLE_LENGTH) return { text, isWhole: false };
  }
  return { text, isWhole: true };
}
