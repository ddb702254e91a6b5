// The parts of a file that its code page decides: those with a byte beyond ASCII.

import { countLineEnds, decode } from './text.js';
import type { Source } from './text.js';

/** It has a character for each byte, so its text can be read again in any other code page. */
export const WESTERN = 'windows-1252';

/** More would hardly change the verdict, and would keep the page waiting. */
const MAX_WORDS = 1000;
/** How far to look for the ends of a word or a line. */
const REACH = 200;

/** Its text is as windows-1252 reads it. */
export interface WordSample {
  /** Each word with the first line that has it, in the order of the file. */
  words: Map<string, number>;
  /** Those lines, whose other words tell of the language too. */
  lines: Set<string>;
}

export async function sampleWords(source: Source): Promise<WordSample> {
  const sample: WordSample = { words: new Map(), lines: new Set() };
  let line = 1;
  for await (const text of wholeLines(source)) {
    let counted = 0;
    for (const { 0: rest, index } of text.matchAll(/[^\0-\x7f][a-zA-Z\x80-\uffff]{0,200}/g)) {
      const word = text.slice(startOf(/[^a-zA-Z]/, text, index), index) + rest;
      if (sample.words.has(word)) continue;
      line += countLineEnds(text.slice(counted, index));
      counted = index;
      sample.words.set(word, line);
      const [restOfLine] = text.slice(index, index + REACH).split(/[\r\n]/, 1);
      sample.lines.add(text.slice(startOf(/[\r\n]/, text, index), index) + restOfLine);
      if (sample.words.size === MAX_WORDS) return sample;
    }
    line += countLineEnds(text.slice(counted));
  }
  return sample;
}

/** Half a word would seem misspelled. */
async function* wholeLines(source: Source): AsyncGenerator<string> {
  let held = '';
  for await (const { text, isLast } of decode(source, WESTERN)) {
    const end = isLast ? text.length : startOf(/[\r\n]/, text, text.length);
    yield held + text.slice(0, end);
    held = text.slice(end);
  }
}

function startOf(boundary: RegExp, text: string, index: number): number {
  let start = index;
  while (start > 0 && index - start < REACH && !boundary.test(text[start - 1]!)) start--;
  return start;
}

let byteOf: Map<string, number> | undefined;

/** The bytes that windows-1252 read as this text. */
export function bytesOf(text: string): Uint8Array {
  if (!byteOf) {
    const bytes = Uint8Array.from({ length: 256 }, (_, byte) => byte);
    const characters = new TextDecoder(WESTERN).decode(bytes, { stream: true });
    byteOf = new Map([...characters].map((character, byte) => [character, byte]));
  }
  return Uint8Array.from(text, (character) => byteOf!.get(character)!);
}

/** What another code page makes of the same bytes. */
export function reread(text: string, encoding: string): string {
  return new TextDecoder(encoding).decode(bytesOf(text), { stream: true });
}
