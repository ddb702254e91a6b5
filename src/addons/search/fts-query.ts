import { check } from '../../addon-api.js';

/**
 * What a person typed, as a `MATCH` query that is always valid. It finds the rows that have, for each
 * typed word, one that starts with it. Text with no word finds nothing.
 */
export function ftsQuery(text: string): string {
  check(typeof text === 'string', 'ftsQuery takes a string.');
  // In quotes nothing is an operator, and the index's own tokenizer decides what is a word. Between
  // terms it must be a space: after AND, a term that turns out to hold no word would match nothing.
  const words = new Set(text.split(/[\s\0,;]+/).filter(Boolean));
  return Array.from(words, (word) => `"${word.replaceAll('"', '""')}"*`).join(' ') || '""';
}
