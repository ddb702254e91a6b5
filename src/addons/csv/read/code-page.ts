// Finds the code page of a file that is not Unicode. Any bytes are valid in most code pages, so it
// goes by how the text reads. Spelling tells whether to doubt windows-1252, and statistics tell
// which code page reads better. The limits were measured on tables of 1 to 200 rows.

import { invalidLine } from '../invalid-file.js';
import { loadScorer } from './code-page-scores.js';
import type { Scores } from './code-page-scores.js';
import {
  hasOnlySigns,
  isFarFetched,
  isGibberish,
  isSpelledWestern,
  LOOKALIKES,
  shareInOneAlphabet,
  shareInOneWesternLanguage,
} from './spelling.js';
import type { Lookalike } from './spelling.js';
import type { Source } from './text.js';
import { reread, sampleWords, WESTERN } from './word-sample.js';

/** Western text has the odd foreign name or stray sign, but not in this share of its words. */
const ODD_SHARE = 0.05;
/** Text in one language has names from others, but this share of its words is its own. */
const NATIVE_SHARE = 0.85;
/** So many words are not all spelled as one Western language by chance. */
const TELLING_WORDS = 8;
/** One rare pair of letters can give a word any lead, so no more than this counts. */
const MAX_WORD_LEAD = 1.6;
/** To be taken, a code page must score so many times better than the next, and mend so many words. */
const SURE_LEAD = 1.2;
const SURE_WORDS = 5;

/** A code page that gives other words than windows-1252, and in the alphabet of one language. */
interface Rival {
  encoding: string;
  /** The words that it reads otherwise, and those of them that are not Western. */
  changed: string[];
  misspelled: string[];
}

export async function detectCodePage(source: Source): Promise<string> {
  const sample = await sampleWords(source);
  const words = [...sample.words.keys()].filter((word) => !hasOnlySigns(word));
  const rivals = LOOKALIKES.flatMap((encoding) => rivalOf(encoding, words) ?? []);
  const odd = oddWords(words, rivals);
  const suspect = odd[0] ?? rivals[0]?.changed[0];
  if (suspect === undefined) return WESTERN;

  const line = sample.words.get(suspect)!;
  const score = await loadScorer(line);
  const text = [...sample.lines].join('\n');
  // The models know few capitals, and a rival has its capitals where windows-1252 has.
  const scores = score(rivals.length > 0 ? text.toLowerCase() : text);
  const raisesDoubt = ({ encoding, changed }: Rival): boolean => {
    // Both count: lines may be in another language than their names, and words are little to go by.
    const wordLead = leadOf(encoding, score(` ${changed.join(' ').toLowerCase()} `));
    return leadOf(encoding, scores) * Math.min(wordLead, MAX_WORD_LEAD) > doubtfulLead(changed);
  };
  if (odd.length === 0 && !rivals.some(raisesDoubt)) return WESTERN;

  const ranked = distinctReadings([...scores.keys()], text);
  const [best = WESTERN, next = ''] = ranked;
  const isRival = (name: string): boolean => rivals.some(({ encoding }) => encoding === name);
  const isSure =
    odd.length >= SURE_WORDS &&
    (scores.get(best) ?? 0) > SURE_LEAD * (scores.get(next) ?? 0) &&
    (rivals.length > 0 ? isRival(best) : readsAsOtherScript(best, words, text));
  if (isSure) return best;

  const likely = [...ranked.filter(isRival), ...rivals.map(({ encoding }) => encoding), ...ranked];
  const others = distinctReadings(likely, text).filter((encoding) => encoding !== WESTERN);
  const names = [...others.slice(0, 3), WESTERN];
  throw invalidLine(
    line,
    'it is not UTF-8, and its text leaves its code page in doubt. Pass that as the encoding ' +
      `option, such as '${names.join("' or '")}'.`,
  );
}

function rivalOf(encoding: Lookalike, words: string[]): Rival | undefined {
  const read = (some: string[]): string[] => reread(some.join(' '), encoding).split(' ');
  const readings = read(words);
  const changed = words.filter((word, index) => word !== readings[index]);
  if (changed.length === 0 || isPlainlyWestern(words, changed)) return undefined;
  const misspelled = changed.filter((word) => !isSpelledWestern(word));
  if (misspelled.length === 0 && isFarFetched(read(changed))) return undefined;
  // A few Czech names in a German list are judged apart from the rest.
  const judged = misspelled.length > changed.length / 2 ? [misspelled] : [changed, words];
  const fits = judged.every((some) => shareInOneAlphabet(read(some), encoding) >= NATIVE_SHARE);
  return fits ? { encoding, changed, misspelled } : undefined;
}

/** Icelandic does not count: much Turkish and Lithuanian is spelled like it. */
function isPlainlyWestern(words: string[], changed: string[]): boolean {
  return (
    words.length >= TELLING_WORDS &&
    !/[ðþý]/i.test(changed.join('')) &&
    [changed, words].every((some) => shareInOneWesternLanguage(some) >= NATIVE_SHARE)
  );
}

/** The words that speak against windows-1252, if there are enough of them. */
function oddWords(words: string[], rivals: Rival[]): string[] {
  for (const { changed, misspelled } of rivals) {
    if (misspelled.length >= changed.length * ODD_SHARE) return misspelled;
  }
  // Without a rival that mends them, it takes many: they may be of a language that is not listed.
  const misspelled = words.filter((word) => !isSpelledWestern(word));
  if (misspelled.length >= Math.max(3, words.length / 4)) return misspelled;
  const gibberish = words.filter(isGibberish);
  return gibberish.length >= words.length * ODD_SHARE ? gibberish : [];
}

/** How many times better than windows-1252 the code page scores. */
function leadOf(encoding: string, scores: Scores): number {
  return (scores.get(encoding) ?? 0) / (scores.get(WESTERN) ?? 0);
}

/** How many times better a rival must score to put these well-spelled words in doubt. */
function doubtfulLead(words: string[]): number {
  // Icelandic that a rival can spell, with no á, í or ó, is rarer than Turkish or Lithuanian.
  if (/[ðþ]/i.test(words.join(''))) return 0.5;
  return /ý/i.test(words.join('')) ? 1 : 1.7;
}

/** Of code pages that give the same text, that of Windows or the first. Controls are no text. */
function distinctReadings(encodings: string[], text: string): string[] {
  const byReading = new Map<string, string>();
  for (const encoding of encodings) {
    const reading = reread(text, encoding);
    if (/[\x80-\x9f]/.test(reading) || byReading.get(reading)?.startsWith('windows')) continue;
    if (!byReading.has(reading) || encoding.startsWith('windows')) byReading.set(reading, encoding);
  }
  return [...byReading.values()];
}

/** Latin text is taken only from a rival: it may be in a DOS code page, which no browser reads. */
function readsAsOtherScript(encoding: string, words: string[], text: string): boolean {
  // Capitals in windows-1251 are small letters in KOI8, which the models then prefer.
  if (encoding.startsWith('koi8') || /[\p{Co}\ufffd]/u.test(reread(text, encoding))) return false;
  const latin = words.filter((word) => /\p{Script=Latin}/u.test(reread(word, encoding)));
  return latin.length < words.length / 2;
}
