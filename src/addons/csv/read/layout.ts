// Decides from the start of a file how it is laid out.

import { recognise } from '../exact-format.js';
import { invalidFile } from '../invalid-file.js';
import type { ImportCsvOptions } from '../options.js';
import { detectDelimiter, isFilled, sampleRows, type Sample } from './delimiter.js';
import { detectEncoding } from './encoding.js';
import { detectHeaderLine } from './header.js';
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
}

export async function detectLayout(
  source: Source,
  options: ImportCsvOptions,
  knownNames: string[],
): Promise<Layout> {
  const { headerLine } = options;
  const { encoding, hasMark } = await detectEncoding(source, options.encoding);
  const start = await readStart(source, encoding, 1);
  if (/^\s*<(?:!doctype html|html[\s>]|\?xml )/i.test(start.text)) {
    throw invalidFile('it is an HTML or XML document.');
  }
  if (hasMark && encoding === 'utf-8' && (headerLine ?? 1) === 1) {
    const delimiter = recognise(start.text);
    if (delimiter) {
      return { encoding, delimiter, firstLine: 1, hasHeader: true, isSpaced: false, isExact: true };
    }
  }

  // Excel takes the delimiter from such a line.
  const [, , declared] = /^("?)sep=([^"\r\n])\1[,;\t ]*[\r\n]/i.exec(start.text) ?? [];
  const top = headerLine || (declared ? 2 : 1);
  const { text, isWhole } = top === 1 ? start : await readStart(source, encoding, top);
  const sample: Sample = {
    text: text.slice(0, SAMPLE_LENGTH).replace(/\r\n?/g, '\n'),
    firstLine: top,
    isWhole: isWhole && text.length <= SAMPLE_LENGTH,
  };
  const delimiter = options.delimiter ?? declared ?? detectDelimiter(sample);
  const firstLine =
    headerLine === undefined
      ? detectHeaderLine(sampleRows(sample, delimiter), top, knownNames)
      : top;
  const header =
    sample.text
      .split('\n')
      .slice(firstLine - top)
      .find(isFilled) ?? '';
  const laterNames = header.split(delimiter).slice(1);
  const isSpaced = laterNames.length > 0 && laterNames.every((name) => name.startsWith(' '));
  return { encoding, delimiter, firstLine, hasHeader: headerLine !== 0, isSpaced, isExact: false };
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
