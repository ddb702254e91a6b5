// What is measured, for whom, and against which target.

interface Contender {
  label: string;
  /** The file in page/contenders/ or page/peers/ that opens it. */
  module: string;
  isOurs?: true;
  /** Another tab opens the database first, and stays. */
  follows?: true;
}

const contenders = {
  us: { label: 'react-live-sqlite', module: 'opfs', isOurs: true },
  follower: { label: '… follower tab', module: 'opfs', isOurs: true, follows: true },
  indexeddb: { label: '… on IndexedDB', module: 'indexeddb', isOurs: true },
  bare: { label: 'Bare worker', module: 'bare' },
  powersync: { label: 'PowerSync', module: 'powersync' },
  sqlocal: { label: 'SQLocal', module: 'sqlocal' },
  dexie: { label: 'Dexie', module: 'dexie' },
} satisfies Record<string, Contender>;

export type ContenderName = keyof typeof contenders;
export const CONTENDERS: Record<ContenderName, Contender> = contenders;

interface Workload {
  title: string;
  /** Our time may be at most `ratio` times that of `of`. */
  target: { ratio: number; of: ContenderName };
}

/** They run in this order: the live ones last, so that no subscription lingers into the others. */
export const WORKLOADS = {
  bulk20k: { title: 'Insert 20,000 rows', target: { ratio: 1, of: 'bare' } },
  pointRead: { title: 'Read one row', target: { ratio: 1.5, of: 'bare' } },
  read10k: { title: 'Read 10,000 rows', target: { ratio: 1, of: 'bare' } },
  write: { title: 'Update one row', target: { ratio: 1.3, of: 'bare' } },
  burst300: { title: '300 updates at once', target: { ratio: 0.25, of: 'bare' } },
  edit50: { title: 'Edit in a live list of 50', target: { ratio: 1, of: 'dexie' } },
  edit5k: { title: 'Edit in a live list of 5,000', target: { ratio: 1, of: 'dexie' } },
  mount500q: { title: 'Mount 500 live lookups', target: { ratio: 0.5, of: 'dexie' } },
  edit500q: { title: 'Edit among 500 live lookups', target: { ratio: 0.5, of: 'dexie' } },
  reopen: { title: 'Page load to first read', target: { ratio: 0.85, of: 'bare' } },
} satisfies Record<string, Workload>;

export type WorkloadName = keyof typeof WORKLOADS;

/** Repeats in a page that has done the work before, or the first time in a page that has just loaded. */
export const USES = ['warm', 'first'] as const;
export type Use = (typeof USES)[number];

export const SCREEN_ROWS = [10_000, 100_000, 1_000_000];

/** From `from` rows up to `to`, an edit may take at most `ratio` times as long as under no screen. */
type ScreenTarget = { ratio: number; from: number; to: number };

const KEPT_UP = { ratio: 1.5, from: 100_000, to: 1_000_000 };

export const SCREENS = {
  none: undefined,
  board: KEPT_UP,
  counts: KEPT_UP,
  totals: KEPT_UP,
  matches: KEPT_UP,
  // Its result grows with the table.
  list: { ratio: 2, from: 100_000, to: 100_000 },
} satisfies Record<string, ScreenTarget | undefined>;

/** A screen's first result may take at most this many times as long as a plain read. */
export const FIRST_RESULT_LIMIT = 1.5;

export type ScreenName = keyof typeof SCREENS;
export type ScreenContender = 'us' | 'tanstack';
export type ScreenPart = 'edit' | 'first' | 'read';

/** The same work at two sizes. The larger may take at most `limit` times as long. */
export const SCALINGS = {
  scaleEdit: { unit: 'lookups', sizes: [500, 5_000], limit: 2 },
  scaleInsert: { unit: 'rows', sizes: [20_000, 200_000], limit: 12 },
  scaleRead: { unit: 'rows', sizes: [10_000, 100_000], limit: 12 },
} as const;

export type ScalingName = keyof typeof SCALINGS;

interface Line {
  title: string;
  unit: string;
  /** Made of the medians of what the page measured. */
  figure(median: (part: string) => number): number;
  atMost?: number;
  atLeast?: number;
}

const MB_PER_S = { unit: ' MB/s', atLeast: 200 };
const BRISK = { unit: ' rows/s', atLeast: 10_000 };
const NEAR_PLAIN = { unit: '×', atMost: 1.3 };

/** Our own features, each beside the plain way to do the same work. */
export const FEATURES = {
  transfer: [
    { title: 'Export 500 MB', ...MB_PER_S, figure: (m) => m('bytes') / m('export') / 1000 },
    {
      title: '… against a copy and check',
      unit: '×',
      atMost: 1.5,
      figure: (m) => m('export') / m('plain'),
    },
    { title: 'Import 500 MB', ...MB_PER_S, figure: (m) => m('bytes') / m('import') / 1000 },
    {
      title: '… against a copy and check',
      unit: '×',
      atMost: 1.5,
      figure: (m) => m('import') / m('plain'),
    },
    { title: 'Peak heap of both', unit: ' MB', atMost: 100, figure: (m) => m('heap') / 1e6 },
  ],
  csv: [
    { title: 'Import a million CSV rows', unit: ' ms', figure: (m) => m('import') },
    {
      title: '… against parser and executeMany',
      unit: '×',
      atMost: 1.5,
      figure: (m) => m('import') / (m('parse') + m('insert')),
    },
    { title: '… longest pause of the page', unit: ' ms', atMost: 50, figure: (m) => m('pause') },
  ],
  search: [
    {
      title: 'Keystroke to commit, 100,000 documents',
      unit: ' ms',
      atMost: 16.7,
      figure: (m) => m('keystroke'),
    },
  ],
  vectors: [
    { title: 'Ten nearest of 20,000 × 384', unit: ' ms', figure: (m) => m('nearest') },
    {
      title: '… against a scan and a loop',
      unit: '×',
      atMost: 2,
      figure: (m) => m('nearest') / (m('scan') + m('loop')),
    },
  ],
  encryption: [
    { title: 'Encrypted `write`, against plain', ...NEAR_PLAIN, figure: (m) => m('write') },
    { title: '… `pointRead`', ...NEAR_PLAIN, figure: (m) => m('pointRead') },
    { title: '… `read10k`', ...NEAR_PLAIN, figure: (m) => m('read10k') },
    { title: '… cold scan of 100 MB', unit: ' MB/s', atLeast: 100, figure: (m) => m('scan') },
    { title: '… the same scan, plain', unit: ' MB/s', figure: (m) => m('plainScan') },
    { title: '… what a passphrase adds to an open', unit: ' ms', figure: (m) => m('unlock') },
  ],
  history: [
    { title: 'Recorded `write`, against plain', unit: '×', atMost: 1.5, figure: (m) => m('write') },
    { title: '… with 10,000 rows set aside', unit: '×', atMost: 1.5, figure: (m) => m('aside') },
    { title: 'Recorded `bulk20k`, against plain', unit: '×', figure: (m) => m('bulk') },
    {
      title: 'Import a delta of 100,000 rows',
      unit: ' rows/s',
      atLeast: 25_000,
      figure: (m) => m('rowsPerS'),
    },
    {
      title: 'Export 10 rows of a million, against of a thousand',
      unit: '×',
      atMost: 2,
      figure: (m) => m('exportFew'),
    },
    { title: '… import them', unit: '×', atMost: 2, figure: (m) => m('importFew') },
  ],
  sync: [
    {
      title: "An edit, to another device's screen",
      unit: ' ms',
      atMost: 100,
      figure: (m) => m('edit'),
    },
    { title: '… the slowest of 40', unit: ' ms', figure: (m) => m('slowestEdit') },
    { title: 'First sync of 100,000 rows, down', ...BRISK, figure: (m) => m('pull') },
    { title: '… up', ...BRISK, figure: (m) => m('push') },
    { title: '… longest pause of the page', unit: ' ms', atMost: 50, figure: (m) => m('pause') },
    {
      title: 'Nothing new in a million rows, against in a thousand',
      unit: '×',
      atMost: 2,
      figure: (m) => m('idle'),
    },
    { title: 'Edits across 1,000 spaces', unit: ' a second', figure: (m) => m('editsPerS') },
  ],
} satisfies Record<string, Line[]>;

export type FeatureName = keyof typeof FEATURES;

export function linesOf(feature: FeatureName): Line[] {
  return FEATURES[feature];
}

export function namesOf<Name extends string>(table: Record<Name, unknown>): Name[] {
  return Object.keys(table) as Name[];
}
