// Whether words are spelled as some language would. A few rows are too little for statistics, but
// a wrong code page soon puts a letter where no language has it: Kovačić becomes Kovaèiæ.

const VOWEL = '[aeiouyáéíóúýâãôõæøäöüë]';
const CONSONANT = '[b-df-hj-np-tv-zç]';

/** What may stand in a word. A letter that another code page gives away is held to its places. */
const WESTERN_SPELLINGS = Object.values({
  albanianAndTurkish: `[a-zâöü]|(?<=${VOWEL})ç|ç(?=${VOWEL})|ë(?=[hl-nr-tvz]|$)`,
  catalan:
    '[a-jl-vxàéíóúü]|(?<=[aeiou])ï(?!a[a-z])|ç(?=[aouà]|$)|(?<![ao]|[^g]e)ò(?![aeo])|(?<=[iu])è(?=n?ci)|' +
    `(?<![aeiou])è(?=${CONSONANT}+[aeiou]|[ns]?$)|(?<=[dflrv])è(?=[iu])`,
  czechAndSlovak: '[a-záäéíóôöúüšž]|(?<=[hklnv])ý',
  danishAndNorwegian: '[a-zåäéóôöü]|(?<![aeiou])[æø]',
  dutch: '[a-záéóöü]|(?<=[aeiou])[ëï](?!a[a-z])',
  french:
    '[a-zéôüÿ]|[àù]$|ç(?=[aouâû])|(?<=[aeiouyé])[ëï](?!a[a-z])|œ(?=[dilu])|â(?=[b-df-il-np-t])|' +
    `(?<![ao])è(?=${CONSONANT}+u?[eé]|s$)|ê(?=[clmnp-tv])|î(?=[clmnt])|(?<=[bdeflmoq-s])û`,
  germanSwedishAndFinnish: '[a-zäåéöüß]',
  icelandicAndFaroese:
    `[abd-pr-vxyáéíóúö]|(?<![aeiou])[æø](?![áéí])|(?<!^|ý.*)ý|^ý(?=[mr]|s[au]|t[it])|(?<=${VOWEL}|[fgr])ð|` +
    `(?<!d)þ(?!a$)(?=${VOWEL}|[jrv])`,
  italian: '[a-jl-vz]|(?:[àéìòù]|(?<![aeiou])è|(?<=cio|pi)è)$',
  portuguese: `[a-jl-vxzàáéíóôúü]|ê(?![bgp])|â(?=[mn])|ç(?=${VOWEL})|ã(?=[eiosz]|$)|õ(?=e)`,
  spanish: `[a-záéíóúü]|ñ(?=${VOWEL})`,
}).map((letter) => new RegExp(`^(?:${letter})*$`));

const CENTRAL_EUROPEAN = {
  croatianAndSlovene: 'a-pr-vzčćđšž',
  czech: 'a-záčďéěíňóřšťúůýž',
  hungarian: 'a-záéíóöőúüű',
  polish: 'a-pr-uwyząćęłńóśźż',
  romanian: 'a-pr-vxzăâîşţ',
  slovak: 'a-záäčďéíĺľňóôŕšťúýž',
};

/** The code pages whose text is easily taken for windows-1252, and their languages' letters. */
const ALPHABETS = {
  'windows-1250': CENTRAL_EUROPEAN,
  'iso-8859-2': CENTRAL_EUROPEAN,
  'windows-1254': { turkish: 'a-pr-vyzâçğıİîöşûü' },
  'windows-1257': {
    estonian: 'a-pr-vzäõöüšž',
    latvian: 'a-pr-vzāčēģīķļņšūž',
    lithuanian: 'a-pr-vyząčęėįšųūž',
  },
};

export type Lookalike = keyof typeof ALPHABETS;
export const LOOKALIKES = Object.keys(ALPHABETS) as Lookalike[];

/** Where Western text has its signs: between words, before one, after one, and in units. */
const SIGNS = new RegExp(
  [
    '[\\xa0\\xad‘’´–—…•·×÷€°]',
    '^[„‚“”«»‹¿¡®±§]+(?=.)|^©(?![a-z])',
    '[“”«»›®™©²†‡]+$|(?<=[a-z]|^[A-Z])ª$',
    '^[£¥Ø](?=[a-zA-Z]{0,2}$)|(?<=[A-Z]{2})[£¥]$|^µ|^º(?=[CF])|(?<=^[nN]|[tT])º',
    '(?<=[mM]|ft|in|yd)³$|(?<=[a-z]e|^[a-z])¹$|^[¼½¾](?=in$)',
  ].join('|'),
);

/** A sign beside a number or a plain word, as in £5 or it’s, says nothing about a language. */
export function hasOnlySigns(word: string): boolean {
  if (/\p{Cc}/u.test(word)) return false;
  return (
    /^(?:[\P{L}ºªµØ]{1,2}|(\P{L})\1*)$/u.test(word) || /^[a-z]*$/i.test(word.split(SIGNS).join(''))
  );
}

export function isSpelledWestern(word: string): boolean {
  return partsOf(word).every((part) => WESTERN_SPELLINGS.some((spelling) => spelling.test(part)));
}

/** The greatest share of the words that one Western language spells. */
export function shareInOneWesternLanguage(words: string[]): number {
  const parts = words.map(partsOf);
  const counts = WESTERN_SPELLINGS.map(
    (spelling) => parts.filter((word) => word.every((part) => spelling.test(part))).length,
  );
  return Math.max(...counts) / words.length;
}

function partsOf(word: string): string[] {
  return word.split(SIGNS).map((part) => part.toLowerCase());
}

/** As DOS, Macintosh and other scripts come out: signs or capitals inside, or no plain letter. */
export function isGibberish(word: string): boolean {
  return word
    .split(SIGNS)
    .some(
      (part) =>
        /[\P{L}ƒˆºªµ]|\p{Ll}(?![A-Z])\p{Lu}(?!\p{Lu})/u.test(part) ||
        (/^[^a-z]{2}$|[^a-z]{3}/i.test(part) && !isSpelledWestern(part)) ||
        /^[^a-z]{4,}$/i.test(part),
    );
}

/** What Western words turn into in the lookalikes: Søren into Sřren, and Italië into Italiė. */
const UNPRONOUNCEABLE = new RegExp(
  [
    `${CONSONANT}[čř](?!k|n[aio])${CONSONANT}|(${CONSONANT})\\1[čěřň]|č(?:[sz]|[bgv]r)|ď[b-df-z]|[^bdfmnptv]ě`,
    '[aeiou][āēīūė]|ų[a-rt-z]|eau|[āī].*ia$|[đğšž].+ur$',
  ].join('|'),
  'i',
);

/** Whether a lookalike's reading of well-spelled Western words is too unlikely to be weighed. */
export function isFarFetched(words: string[]): boolean {
  // Lithuanian with no mark but on these endings is rarer than città or Tromsø.
  const hasOnlyEndings = words.every((word) => /^[a-z]+[ąų]$/i.test(word));
  return (
    hasOnlyEndings || words.filter((word) => UNPRONOUNCEABLE.test(word)).length >= words.length / 4
  );
}

/** The greatest share of the words that one language of the code page has the letters for. */
export function shareInOneAlphabet(words: string[], encoding: Lookalike): number {
  const shares = Object.values(ALPHABETS[encoding]).map((letters) => {
    const alphabet = new RegExp(`^[${letters}\xa0‘’–—…„“”«»€°]*$`, 'i');
    return words.filter((word) => alphabet.test(word)).length / words.length;
  });
  return Math.max(...shares);
}
