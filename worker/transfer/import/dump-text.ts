// Turns the bytes of a dump into text, as editors and shells save it.

import { invalidFileError, type DatabaseError } from '../../../src/contract/errors.js';
import type { Chunks } from '../chunks.js';
import { notADatabaseError } from './refusals.js';

const SAMPLE_BYTES = 65_536;
const STARTS_LIKE_SQL =
  /^[\s;]*(--|\.dbconfig |\/\*|(PRAGMA|BEGIN|SAVEPOINT|CREATE|DROP|DELETE FROM|INSERT|WITH|ANALYZE)\b)/i;

/** Refuses at once a file that is no SQL. Its lines come out ending in a line feed. */
export function textOf(
  start: Uint8Array,
  chunks: Chunks,
  encoding?: string,
): AsyncIterable<string> {
  const label = markedEncoding(start) ?? encoding ?? 'utf-8';
  const sample = new TextDecoder(label).decode(start.subarray(0, SAMPLE_BYTES));
  if (sample.trim() === '' && start.length <= SAMPLE_BYTES) throw invalidFileError('it is empty.');
  if (sample.trim() !== '' && !STARTS_LIKE_SQL.test(sample)) throw notADatabaseError(start, sample);
  return withoutShellSetting(withLineFeeds(decoded(chunks, label)));
}

/** What the shell's `.recover` writes can begin with a line that is meant for the shell. */
async function* withoutShellSetting(texts: AsyncIterable<string>): AsyncGenerator<string> {
  let isFirst = true;
  for await (const text of texts) {
    yield isFirst ? text.replace(/^\.dbconfig .*/, '') : text;
    isFirst = false;
  }
}

const CLOSERS: Record<string, string> = { '--': '\n', '/*': '*/', '[': ']' };

/** The index after the last semicolon that is not within quotes or a comment, or else 0. */
export function afterLastSemicolon(text: string): number {
  const marks = /[;'"`[]|--|\/\*/g;
  let end = 0;
  for (let found; (found = marks.exec(text));) {
    const [mark] = found;
    if (mark === ';') {
      end = marks.lastIndex;
      continue;
    }
    const closer = CLOSERS[mark] ?? mark;
    const at = text.indexOf(closer, marks.lastIndex);
    if (at < 0) break;
    marks.lastIndex = at + closer.length;
  }
  return end;
}

/** By its byte-order mark, or by the zero that UTF-16 has in a first letter. */
function markedEncoding([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return undefined;
}

async function* decoded(chunks: Chunks, label: string): AsyncGenerator<string> {
  const decoder = new TextDecoder(label, { fatal: true });
  let lines = 0;
  const decode = (chunk?: Uint8Array): string => {
    let text;
    try {
      text = decoder.decode(chunk, { stream: chunk !== undefined });
    } catch {
      // The first three characters may be the rest of one that the last chunk began.
      const lenient = new TextDecoder(label).decode(chunk);
      throw badTextError(label, lines + countLines(lenient, lenient.indexOf('\ufffd', 3)) + 1);
    }
    const zero = text.indexOf('\0');
    if (zero >= 0) {
      throw invalidFileError(
        `line ${lines + countLines(text, zero) + 1} holds a NUL character, so it is damaged.`,
      );
    }
    lines += countLines(text, text.length);
    return text;
  };
  for await (const chunk of chunks) yield decode(chunk);
  yield decode();
}

export function countLines(text: string, end: number): number {
  let count = 0;
  for (let at = -1; (at = text.indexOf('\n', at + 1)) >= 0 && at < end;) count++;
  return count;
}

function badTextError(label: string, line: number): DatabaseError {
  return invalidFileError(
    `line ${line} is not valid ${label.toUpperCase()}. If all of it is in a code page, name that, ` +
      "as in encoding: 'windows-1252'. Otherwise it is truncated, or holds bytes that are no text: import the SQLite file instead.",
  );
}

/**
 * The first line's end tells how the file was saved. That has changed the line ends within quotes
 * too, so all are changed back, as the shell does. Any other kind is data, and stays.
 */
async function* withLineFeeds(texts: AsyncIterable<string>): AsyncGenerator<string> {
  let lineEnd: string | undefined;
  let held = '';
  for await (const next of texts) {
    const whole = held + next;
    held = whole.endsWith('\r') ? '\r' : '';
    const text = held ? whole.slice(0, -1) : whole;
    lineEnd ??= /\r*\n|\r/.exec(text)?.[0];
    yield lineEnd && lineEnd !== '\n' ? text.replaceAll(lineEnd, '\n') : text;
  }
  yield held;
}
