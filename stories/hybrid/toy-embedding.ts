// A stand-in for an embedding model, which would be megabytes. It knows only the words below.

/** Families of meanings, each meaning with the words that say it. */
const FAMILIES = [
  ['jacket coat parka anorak', 'sweater jumper pullover cardigan', 'boots shoes sneakers trainers'],
  ['sofa couch settee', 'chair armchair seat stool', 'table desk workbench'],
  ['lamp lantern light', 'torch flashlight headlamp'],
  ['backpack rucksack bag', 'suitcase luggage trunk'],
  ['warm insulated thermal winter', 'soft padded cosy comfy'],
  ['waterproof rainproof rain wet', 'sturdy rugged tough strong'],
  ['compact small little tiny', 'folding portable travel'],
  ['large big roomy huge'],
  ['budget cheap affordable'],
  ['deluxe luxury fancy premium'],
];

const WORDS = FAMILIES.flatMap((meanings, family) =>
  meanings.flatMap((meaning) => meaning.split(' ').map((word) => ({ word, meaning, family }))),
);

/** One dimension for each known word. A word lights up its own, its synonyms' and its family's. */
export function embed(text: string): Float32Array {
  const typed: string[] = text.toLowerCase().match(/\p{L}+/gu) ?? [];
  const said = WORDS.filter(({ word }) => typed.includes(word) || typed.includes(`${word}s`));
  return Float32Array.from(WORDS, (entry) => {
    if (said.includes(entry)) return 1;
    if (said.some(({ meaning }) => meaning === entry.meaning)) return 0.7;
    return said.some(({ family }) => family === entry.family) ? 0.2 : 0;
  });
}
