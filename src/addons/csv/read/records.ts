// Turns text into rows of fields. Papa Parse knows one line end per call, forgets which fields were
// quoted and counts no lines, so it is handed whole records that have been prepared for it.

import Papa from 'papaparse';
import { quoteMatters } from '../exact-format.js';
import { guardedAt } from '../guarded-text.js';
import { invalidLine } from '../invalid-file.js';
import { countLineEnds, type TextChunk } from './text.js';

/** Bounds the memory that an unclosed quote can take. */
const MAX_RECORD_LENGTH = 64 * 1024 * 1024;

/** Stands in for the delimiter of a file of one column: ASCII's own, which nobody types. */
export const NO_DELIMITER = '\x1f';

export interface Syntax {
  delimiter: string;
  /** A field keeps its opening quote where that tells text from another value. */
  marksQuotes: boolean;
}

export interface Records {
  rows: string[][];
  firstLine: number;
  /** The line after its last row. */
  nextLine: number;
  /** The bytes read so far. */
  loaded: number;
}

export async function* readRecords(
  chunks: AsyncIterable<TextChunk>,
  syntax: Syntax,
  firstLine: number,
): AsyncGenerator<Records> {
  let pending = '';
  let unfinished = 0;
  for await (const { text, loaded, isLast } of chunks) {
    pending += text;
    // Looking at a long record again with every chunk would take quadratic time.
    if (!isLast && pending.length < Math.min(2 * unfinished, MAX_RECORD_LENGTH)) continue;
    // DOS ended a file with Ctrl-Z.
    if (isLast && pending.endsWith('\x1a')) pending = pending.slice(0, -1);
    if (isLast && /[^\r\n]/.test(pending.slice(-1))) pending += '\n';
    const { prepared, end } = prepare(pending, syntax, firstLine);
    const rows = parse(prepared, syntax.delimiter).slice(0, -1);
    if (!syntax.marksQuotes) checkIsText(pending, firstLine);
    const nextLine = firstLine + countLineEnds(pending.slice(0, end));
    yield { rows, firstLine, nextLine, loaded };

    firstLine = nextLine;
    pending = pending.slice(end);
    unfinished = pending.length;
    if (isLast && unfinished > 0) {
      throw invalidLine(firstLine, 'a quote is never closed. Close it, or remove it.');
    }
    if (unfinished > MAX_RECORD_LENGTH) {
      throw invalidLine(firstLine, 'a row is longer than 64 MiB, as when a quote is never closed.');
    }
  }
}

/** For trying out a delimiter, which may well be the wrong one. */
export function parseLeniently(text: string, delimiter: string): string[][] {
  try {
    const { prepared, end } = prepare(text, { delimiter, marksQuotes: false }, 1);
    if (end > 0) return parse(prepared, delimiter);
  } catch {
    // Read line by line, a stray quote spoils its own line and no other.
  }
  return text.split('\n').map((line) => parse(line, delimiter)[0] ?? ['']);
}

/** Where a quoted field's record begins if the text ends inside it, and else where its last line does. */
export function endOfWholeRecords(text: string, delimiter: string): number {
  try {
    return prepare(text, { delimiter, marksQuotes: false }, 1).end || text.length;
  } catch {
    return text.length;
  }
}

function parse(text: string, delimiter: string): string[][] {
  // Papa Parse drops one leading U+FEFF, which here would belong to a field.
  const input = text.startsWith('\ufeff') ? `\ufeff${text}` : text;
  // Its fast mode, which splits strings, is the slower one.
  return Papa.parse<string[]>(input, { delimiter, newline: '\n', fastMode: false }).data;
}

/** The line on which a row begins. */
export function lineOf(
  { rows, firstLine }: Pick<Records, 'rows' | 'firstLine'>,
  index: number,
): number {
  return rows
    .slice(0, index)
    .reduce((line, row) => line + 1 + countLineEnds(row.join()), firstLine);
}

/** The whole records at the start of `text`, with LF for each line end outside quotes. */
function prepare(
  text: string,
  { delimiter, marksQuotes }: Syntax,
  firstLine: number,
): { prepared: string; end: number } {
  const isBoundary = (at: number): boolean =>
    at < 0 || at >= text.length || text[at] === delimiter || text[at] === '\n' || text[at] === '\r';
  const skipSpaces = (at: number, step: number): number => {
    while ((text[at] === ' ' || text[at] === '\t') && text[at] !== delimiter) at += step;
    return at;
  };
  // Text is copied as late as can be, so a chunk that needs no change is not copied at all.
  let output = '';
  let copied = 0;
  const replace = (from: number, to: number, replacement: string): void => {
    output += text.slice(copied, from) + replacement;
    copied = to;
  };
  // The end of the last whole record, in the text and in the output.
  let end = 0;
  let outputEnd = 0;

  const special = /["\r\n]/g;
  while (special.test(text)) {
    const at = special.lastIndex - 1;
    if (text[at] !== '"') {
      end = special.lastIndex = text[at] === '\r' && text[at + 1] === '\n' ? at + 2 : at + 1;
      if (text[at] === '\r') replace(at, end, '\n');
      outputEnd = output.length + end - copied;
      continue;
    }
    const start = skipSpaces(at - 1, -1) + 1;
    const guarded = text[at - 1] === '=' && isBoundary(at - 2) && guardedAt(text, at - 1);
    if (guarded && isBoundary(at - 1 + guarded.length)) {
      special.lastIndex = at - 1 + guarded.length;
      replace(at - 1, special.lastIndex, `"${guarded.replaceAll('"', '""')}"`);
      continue;
    }
    // In the middle of a field, as in 5" nail, a quote is an ordinary character.
    if (!isBoundary(start - 1)) continue;
    const close = closingQuote(text, at);
    if (close < 0) break;
    let after = skipSpaces(close + 1, 1);
    if (!isBoundary(after)) {
      // As in "Weird Al" Yankovic. It is kept as typed, if that leaves no doubt where it ends.
      for (after = at; !isBoundary(after);) after++;
      const field = text.slice(start, after);
      const isBalanced = after > close && field.split('"').length % 2 === 1;
      if (!isBalanced && after < text.length) {
        throw invalidLine(
          firstLine + countLineEnds(text.slice(0, at)),
          'a quoted field is not closed, or goes on after its closing quote. Double each quote ' +
            'inside a field, or pass the right delimiter option.',
        );
      }
      replace(start, after, `"${marksQuotes ? '""' : ''}${field.replaceAll('"', '""')}"`);
    } else if (marksQuotes && quoteMatters(text, at)) {
      replace(start, at + 1, '"""');
    } else if (start < at) {
      replace(start, at, '');
    }
    special.lastIndex = after;
  }
  return { prepared: (output + text.slice(copied)).slice(0, outputEnd), end };
}

function closingQuote(text: string, open: number): number {
  let at = text.indexOf('"', open + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

function checkIsText(text: string, firstLine: number): void {
  const at = text.indexOf('\0');
  if (at < 0) return;
  throw invalidLine(
    firstLine + countLineEnds(text.slice(0, at)),
    'it holds a NUL character, so it is not text, or needs the encoding option.',
  );
}
