// One screen at a time over a large table. The runner drives it through `window.screenBench`.

import type { ScreenName, ScreenPart } from '../../catalogue.js';
import { median, sample, timed } from '../../sample.js';
import { checkScreen } from './expected-rows.js';
import type { IssueStore, IssueStoreModule, LiveScreen, Rows } from './issue-store.js';
import { Issues } from './issues.js';

const PAUSE_MS = 30;
const TIMEOUT_MS = 120_000;
const WARM_UP_EDITS = 100;
const EDITS = { atLeast: 3, atMost: 24 };
const STARTS = { atMost: 7, budgetMs: 400 };

const modules = import.meta.glob<IssueStoreModule>([
  './our-issue-store.ts',
  '../peers/tanstack.ts',
]);

let store: IssueStore;
let issues: Issues;

/** Each time gets a rest before it, as between a person's edits. */
async function timeAfterPause(work: () => Promise<unknown>): Promise<number> {
  await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
  return (await timed(work)).ms;
}

function createListener() {
  let onNext: () => void;
  const listener = {
    rows: [] as Rows,
    onRows(rows: Rows) {
      listener.rows = rows;
      onNext();
    },
    next: () =>
      new Promise<void>((resolve, reject) => {
        const timer = setTimeout(() => reject(new Error('The rows never arrived.')), TIMEOUT_MS);
        onNext = () => {
          clearTimeout(timer);
          resolve();
        };
      }),
  };
  return listener;
}

function timeEdits(nextRows?: () => Promise<void>): Promise<number> {
  return sample(EDITS, () => {
    const edit = issues.planEdit();
    return timeAfterPause(() => Promise.all([nextRows?.(), store.update(...edit)]));
  });
}

async function measureLive(screen: LiveScreen) {
  const listener = createListener();
  const [reads, starts]: [number[], number[]] = [[], []];
  let stop: (() => Promise<void>) | undefined;
  // Or the plain read would fill the caches for the live one.
  await store.read?.(screen);
  const deadline = performance.now() + STARTS.budgetMs;
  do {
    await stop?.();
    if (store.read) reads.push(await timeAfterPause(() => store.read!(screen)));
    const ms = await timeAfterPause(() => {
      const first = listener.next();
      stop = store.watch(screen, listener.onRows);
      return first;
    });
    starts.push(ms);
  } while (starts.length < STARTS.atMost && performance.now() < deadline);

  const edit = await timeEdits(listener.next);
  checkScreen(screen, listener.rows, issues);
  await stop!();
  return { edit, first: median(starts), ...(store.read && { read: median(reads) }) };
}

const screenBench = {
  async fill(contender: 'us' | 'tanstack', rows: number) {
    const path = contender === 'us' ? './our-issue-store.ts' : '../peers/tanstack.ts';
    issues = new Issues(rows);
    store = await (await modules[path]!()).open(issues);
    // `none` comes first, and every ratio would gain from its being cold.
    for (let edit = 0; edit < WARM_UP_EDITS; edit++) await store.update(...issues.planWarmUp());
  },
  async measure(screen: ScreenName): Promise<Partial<Record<ScreenPart, number>>> {
    return screen === 'none' ? { edit: await timeEdits() } : measureLive(screen);
  },
};

declare global {
  var screenBench: ScreenBench;
}
type ScreenBench = typeof screenBench;
globalThis.screenBench = screenBench;
