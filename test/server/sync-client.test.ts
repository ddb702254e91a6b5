// When the client sends, and what it tells. The handler is the real one, behind a network that each
// test controls. Timers are fake, so a request that a test sees without moving them has waited for none.

import { setImmediate } from 'node:timers/promises';
import { PGlite } from '@electric-sql/pglite';
import type { Database } from 'react-live-sqlite/core';
import { createSyncHandler, postgresStore } from 'react-live-sqlite/server';
import { startSync, type Sync, type SyncOptions, type SyncStatus } from 'react-live-sqlite/sync';
import {
  afterAll,
  afterEach,
  beforeAll,
  beforeEach,
  describe,
  expect,
  onTestFinished,
  test,
  vi,
} from 'vitest';
import type { SyncRequest } from '../../src/contract/sync/wire.js';
import { addNote, listed, openDevice, titles } from '../support/devices.js';
import { authorize, headersFor } from '../support/grant-headers.js';
import { column, deferred, expectCode, numbers } from '../support/results.js';
import { openMemory } from '../support/targets.js';
import { collectWarnings } from '../support/warnings.js';

const url = 'http://127.0.0.1/sync';
const pglite = new PGlite();
const store = postgresStore(pglite);
let space: string;

beforeAll(() => pglite.waitReady);
afterAll(() => pglite.close());
beforeEach(() => {
  space = crypto.randomUUID();
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] });
});
afterEach(() => void vi.useRealTimers());

interface Sent extends SyncRequest {
  bytes: number;
  headers: Headers;
  signal: AbortSignal;
}

/** Answers in the handler's place, unless it gives undefined. */
type Obstacle = (sent: Sent) => Response | Promise<Response> | undefined;

const down: Obstacle = () => Promise.reject(new TypeError('fetch failed'));
const hung: Obstacle = () => new Promise(() => {});
const answering =
  (status: number, headers?: HeadersInit, body = ''): Obstacle =>
  () =>
    new Response(body, { status, headers });

interface Given extends Partial<SyncOptions> {
  db?: Database;
  obstacle?: Obstacle;
  holdMs?: number;
}

/** A database that syncs. Its `obstacle` can be changed at any time. */
async function device({ db: given, obstacle, holdMs, ...options }: Given = {}) {
  const db = given ?? (await openDevice());
  const handler = createSyncHandler({ store, authorize, holdMs });
  const sent: Sent[] = [];
  const answers: Promise<unknown>[] = [];
  const statuses: SyncStatus[] = [];
  const sync = startSync(db, {
    url,
    headers: headersFor({ space }),
    async fetch(to, init) {
      const [request, body] = [new Request(to, init), init.body as string];
      const each: Sent = {
        ...JSON.parse(body),
        bytes: body.length,
        headers: request.headers,
        signal: init.signal,
      };
      sent.push(each);
      const instead = self.obstacle?.(each);
      if (instead) return instead;
      const answer = handler(request);
      if (!each.holds || holdMs === 0) answers.push(answer);
      // The request is kept, since its signal stops following once it is collected.
      return answer.finally(() => request);
    },
    ...options,
  });
  statuses.push(sync.getStatus());
  sync.onStatus((status) => statuses.push(status));
  onTestFinished(sync.stop);

  /** Resolves once it can do no more until a timer runs or news comes. */
  async function rest() {
    for (let quiet = 0; quiet < 3;) {
      const count = sent.length;
      await Promise.all(answers);
      await db.query('SELECT 1').catch(() => {});
      await setImmediate();
      quiet = sent.length === count ? quiet + 1 : 0;
    }
  }

  /** Moves the clock on to its next request, and gives how far that was. */
  async function nextWait() {
    await rest();
    const [count, start] = [sent.length, performance.now()];
    while (sent.length === count) {
      expect(vi.getTimerCount(), 'it waits for nothing').toBeGreaterThan(0);
      vi.advanceTimersToNextTimer();
      await rest();
    }
    return performance.now() - start;
  }

  const self = { db, sync, sent, statuses, obstacle, rest, nextWait };
  await rest();
  return self;
}

function stateOf(sync: Sync) {
  const { state, pending, error } = sync.getStatus();
  return [state, pending, error?.code].join(' ').trim();
}

/** Each state once, for as long as it lasted. */
function statesOf(statuses: SyncStatus[]) {
  return statuses.map(({ state }) => state).filter((state, at, all) => state !== all[at - 1]);
}

function addNotes(db: Database, count: number, bytes = 1) {
  return db.execute(
    `${numbers(count)} INSERT INTO notes (id, title) SELECT 'n' || i, printf('%.${bytes}c', 'x') FROM n`,
  );
}

function untilTitles(db: Database, expected: string) {
  return new Promise<void>((resolve) =>
    db.watch<{ title: string }>('SELECT title FROM notes ORDER BY id', (rows) => {
      if (rows.map(({ title }) => title).join() === expected) resolve();
    }),
  );
}

describe('when it syncs', () => {
  test('a write does not wait for the network, and is pending when it resolves', async () => {
    const { db, sync } = await device({ obstacle: hung });
    await db.execute(addNote('a'));
    expect(await titles(db)).toEqual(['a']);
    expect(stateOf(sync)).toBe('syncing 1');
    expect(sync.getStatus().lastSyncedAt).toBeUndefined();
  });

  test('a commit is sent at once, and another device hears of it without asking again', async () => {
    const [a, b] = [await device(), await device()];
    expect(b.sent.map(({ holds }) => holds)).toEqual([false, true]);
    await a.db.execute(addNote('a'));
    await untilTitles(b.db, 'a');
    await a.rest();
    expect(statesOf(a.statuses)).toEqual(['syncing', 'synced', 'syncing', 'synced']);
    expect(a.sync.getStatus()).toMatchObject({ pending: 0, lastSyncedAt: Date.now() });
    await b.db.execute("UPDATE notes SET title = 'b'");
    await untilTitles(a.db, 'b');
  });

  test('now() also sends what is written while its request is under way', async () => {
    const a = await device();
    a.obstacle = () => {
      a.obstacle = undefined;
      void a.db.execute(addNote('late'));
      return undefined;
    };
    await a.sync.now();
    expect(stateOf(a.sync)).toBe('synced 0');
    expect(await titles((await device()).db)).toEqual(['late']);
  });

  test('now() ends although the writes do not', async () => {
    const a = await device();
    a.obstacle = () => void a.db.execute(addNote(`n${a.sent.length}`));
    await a.sync.now();
    a.obstacle = undefined;
    expect(a.sent.length).toBeLessThan(10);
  });

  test('it polls where nothing is held, whatever is done to the clock', async () => {
    const a = await device({ holdMs: 0 });
    a.obstacle = () => void vi.setSystemTime(Date.now() - 3_600_000);
    for (let round = 0; round < 3; round++) expectBetween(await a.nextWait(), 2_000, 4_000);
    const b = await device({ holdMs: 0 });
    await b.db.execute(addNote('b'));
    await b.sync.now();
    await b.sync.stop();
    await a.nextWait();
    expect(await titles(a.db)).toEqual(['b']);
  });

  test('it backs off from a server that forgets every cursor', async () => {
    const db = await openDevice();
    await db.execute(addNote('a'));
    const reply = { protocol: 1, space: 'digest', isRestart: true, remaining: 0, refused: [] };
    const a = await device({
      db,
      obstacle: ({ rows }) => Response.json({ ...reply, cursor: crypto.randomUUID(), rows }),
    });
    expect([stateOf(a.sync), a.sent.length]).toEqual([
      expect.stringMatching(/^failed . SYNC_FAILED$/),
      4,
    ]);
  });

  test('it polls, and stays synced, behind a proxy that cuts off held requests', async () => {
    const a = await device({ obstacle: (sent) => (sent.holds ? answering(504)(sent) : undefined) });
    for (let round = 0; round < 3; round++) expectBetween(await a.nextWait(), 2_000, 4_000);
    expect(statesOf(a.statuses)).toEqual(['syncing', 'synced']);
  });
});

/** Fake timers drop the fraction of a millisecond. */
function expectBetween(ms: number, least: number, most: number) {
  expect(ms).toBeGreaterThan(least - 1);
  expect(ms).toBeLessThanOrEqual(most);
}

describe('when a request fails', () => {
  test.each([
    [0, [250, 500, 1_000, 2_000, 4_000, 8_000, 15_000, 15_000]],
    [1, [500, 1_000, 2_000, 4_000, 8_000, 16_000, 30_000, 30_000]],
  ])('with a jitter of %d it backs off by %j, however much is written', async (jitter, waits) => {
    const random = vi.spyOn(Math, 'random').mockReturnValue(jitter);
    onTestFinished(() => random.mockRestore());
    const a = await device({ obstacle: down });
    for (const [at, wait] of waits.entries()) {
      await a.db.execute(addNote(`n${at}`));
      expect(await a.nextWait()).toBe(wait);
    }
    expect(stateOf(a.sync)).toBe('offline 8 SYNC_UNREACHABLE');
    a.obstacle = undefined;
    await a.nextWait();
    expect(stateOf(a.sync)).toBe('synced 0');
    a.obstacle = down;
    await expectCode(a.sync.now(), 'SYNC_UNREACHABLE');
    expect(await a.nextWait()).toBe(waits[0]);
  });

  const inSeconds = (seconds: number) => new Date(Date.now() + seconds * 1_000).toUTCString();

  test.each<[string, number, () => HeadersInit]>([
    ['seconds', 429, () => ({ 'retry-after': '120' })],
    ['a date', 503, () => ({ 'retry-after': inSeconds(120) })],
    [
      "a date by the server's slow clock",
      503,
      () => ({ 'retry-after': inSeconds(-880), date: inSeconds(-1_000) }),
    ],
  ])('it honours Retry-After as %s', async (_, status, headers) => {
    const a = await device({ obstacle: answering(status, headers()) });
    await a.db.execute(addNote('a'));
    expect(stateOf(a.sync)).toBe('offline 1 SYNC_UNREACHABLE');
    expectBetween(await a.nextWait(), 119_000, 120_500);
  });

  test('Retry-After holds for a now() that came before it, and not for a later one', async () => {
    const answer = deferred<Response>();
    const a = await device({ obstacle: () => answer.promise });
    const refused = expectCode(a.sync.now(), 'SYNC_UNREACHABLE');
    await a.rest();
    a.obstacle = undefined;
    answer.resolve(new Response('', { status: 429, headers: { 'retry-after': '60' } }));
    await refused;
    await a.rest();
    expect(a.sent).toHaveLength(1);
    await a.sync.now();
    expect(stateOf(a.sync)).toBe('synced 0');
  });

  test.each<[string, Obstacle, string, RegExp]>([
    ["a login page's HTML", answering(200, {}, '<!doctype html>'), 'SYNC_FAILED', /login page/],
    ["another route's JSON", answering(200, {}, '{"ok":true}'), 'SYNC_FAILED', /login page/],
    ['status 401', answering(401), 'SYNC_UNAUTHORIZED', /Log in again/],
    ['status 404', answering(404), 'SYNC_FAILED', /Check the url/],
    ['status 413 for any request', answering(413), 'SYNC_FAILED', /413/],
  ])('%s is failed, loses nothing, and passes', async (_, obstacle, code, message) => {
    const a = await device();
    a.obstacle = obstacle;
    await a.db.execute(addNote('a'));
    await expectCode(a.sync.now(), code, message);
    expect(stateOf(a.sync)).toBe(`failed 1 ${code}`);
    a.obstacle = undefined;
    await a.nextWait();
    expect(stateOf(a.sync)).toBe('synced 0');
    expect(await titles((await device()).db)).toEqual(['a']);
  });

  test.each<[string, Obstacle, number]>([
    ['an answer', hung, 46_000],
    ["an answer's end", () => new Response(new ReadableStream()), 301_000],
  ])('it gives up waiting for %s, and tries again', async (_, obstacle, most) => {
    const a = await device({ obstacle });
    a.obstacle = undefined;
    expectBetween(await a.nextWait(), most - 1_000, most);
    expect(a.sent[0]!.signal.aborted).toBe(true);
    expect(statesOf(a.statuses)).toEqual(['syncing', 'offline', 'synced']);
  });

  test('headers are asked anew for each request, and nothing is sent while they fail', async () => {
    let [asked, fails] = [0, false];
    const a = await device({
      headers: async () => {
        if (fails) throw new Error('No session.');
        return { ...headersFor({ space }), authorization: String(++asked) };
      },
    });
    await a.sync.now();
    await a.rest();
    expect(a.sent.map(({ headers }) => headers.get('authorization')).join()).toBe('1,2,3,4');
    fails = true;
    await expectCode(a.sync.now(), 'SYNC_FAILED', /headers.*No session/);
    expect(a.sent).toHaveLength(4);
  });

  test("a reset after another user's login ends the failure at once, and forgets the last sync", async () => {
    const a = await device({ headers: () => headersFor({ space }) });
    await a.db.execute(addNote('a'));
    await a.sync.now();
    space = crypto.randomUUID();
    await expectCode(a.sync.now(), 'SYNC_WRONG_SPACE');
    a.statuses.length = 0;
    await a.db.reset();
    await a.rest();
    expect(a.statuses[0]!.lastSyncedAt).toBeUndefined();
    expect(stateOf(a.sync)).toBe('synced 0');
    expect(await titles((await device()).db)).toEqual([]);
  });
});

describe('much data', () => {
  const progressOf = (statuses: SyncStatus[]) => [
    ...new Set(
      statuses.flatMap(({ progress: p }) => (p ? `${p.phase} ${p.loaded}/${p.total}` : [])),
    ),
  ];

  test('is paged both ways, with progress, and a new start resumes where the last stopped', async () => {
    const db = await openDevice();
    await addNotes(db, 2_500);
    let pushes = 0;
    const pushing = await device({
      db,
      obstacle: (sent) => (sent.rows.length > 0 && ++pushes > 1 ? down(sent) : undefined),
    });
    expect(progressOf(pushing.statuses)).toEqual(['push 0/2500', 'push 1000/2500']);
    expect(stateOf(pushing.sync)).toBe('offline 1500 SYNC_UNREACHABLE');
    await pushing.sync.stop();
    const resumed = await device({ db });
    expect(resumed.sent.map(({ rows }) => rows.length)).toEqual([1_000, 500, 0]);
    expect(resumed.sync.getStatus()).toMatchObject({ state: 'synced', progress: undefined });

    const pulling = await device({ obstacle: (sent) => (sent.cursor ? down(sent) : undefined) });
    expect(progressOf(pulling.statuses)).toEqual(['pull 2000/2500']);
    expect(pulling.sync.getStatus().lastSyncedAt).toBeUndefined();
    await pulling.sync.stop();
    const { sent } = await device({ db: pulling.db });
    expect(sent.map(({ holds }) => holds)).toEqual([false, true]);
    expect(await column(pulling.db, 'SELECT count(*) FROM notes')).toEqual([2_500]);
  });

  async function behindProxy(obstacle: Obstacle) {
    const db = await openDevice();
    await db.execute('INSERT INTO notes (id, title) VALUES (?, ?)', ['big', 'x'.repeat(100_000)]);
    await addNotes(db, 100, 2_000);
    return device({ db, obstacle: (sent) => (sent.bytes > 50_000 ? obstacle(sent) : undefined) });
  }

  test("gets past a proxy's 413 in smaller parts, and only a row that cannot is refused", async () => {
    const a = await behindProxy(answering(413));
    expect(stateOf(a.sync)).toBe('failed 1 SYNC_REFUSED');
    expect(await listed(a.db)).toEqual(['refused notes big']);
    expect(await titles((await device()).db)).toHaveLength(100);
    a.obstacle = undefined;
    await a.sync.now();
    expect(stateOf(a.sync)).toBe('synced 0');
  });

  test('gets past a proxy that cuts uploads off, and a row that cannot holds back no other', async () => {
    const a = await behindProxy(down);
    for (let round = 0; round < 5; round++) await a.nextWait();
    expect(stateOf(a.sync)).toBe('offline 1 SYNC_UNREACHABLE');
    const b = await device();
    expect(await titles(b.db)).toHaveLength(100);
    await b.db.execute(addNote('b'));
    await b.sync.now();
    await a.nextWait();
    expect(await titles(a.db)).toHaveLength(102);
  });
});

describe('its end', () => {
  test.each<[string, Obstacle]>([
    ['a request is under way', hung],
    ['it backs off', down],
    ['it obeys Retry-After', answering(429, { 'retry-after': '60' })],
  ])('stop while %s leaves no timer or live query, and the rows pending', async (_, obstacle) => {
    const a = await device({ obstacle });
    await a.db.execute(addNote('a'));
    // The database has a timer too, for its triggers.
    const timers = vi.getTimerCount();
    await a.sync.stop();
    expect(vi.getTimerCount()).toBe(timers - 1);
    expect(stateOf(a.sync)).toBe('stopped 1');
    await expectCode(a.sync.now(), 'ABORTED');
    expect(await a.db.stats()).toMatchObject({ liveQueries: 0 });
    vi.runAllTimers();
    await a.rest();
    expect(a.sent).toHaveLength(1);
  });

  test.each([
    ['stop', 'ABORTED'],
    ['close', 'DATABASE_CLOSED'],
  ])('%s aborts the request, rejects now() with %s, and lets go of the page', async (how, code) => {
    const signals: AbortSignal[] = [];
    vi.stubGlobal(
      'addEventListener',
      (_: string, __: unknown, { signal }: { signal: AbortSignal }) => signals.push(signal),
    );
    onTestFinished(() => void vi.unstubAllGlobals());
    const a = await device({ obstacle: hung });
    const rejected = expectCode(a.sync.now(), code);
    await a.rest();
    await (how === 'stop' ? a.sync.stop() : a.db.close());
    await rejected;
    await expectCode(a.sync.now(), code);
    expect(statesOf(a.statuses)).toEqual(['syncing', 'stopped']);
    expect([a.sent[0]!.signal, ...signals].map(({ aborted }) => aborted)).toEqual([
      true,
      true,
      true,
    ]);
  });

  test('a close that has to wait for a transaction is no failure', async () => {
    const [answer, gate] = [deferred<Response>(), deferred()];
    const a = await device({ obstacle: () => answer.promise });
    void a.db.transaction(() => gate.promise);
    const closed = a.db.close();
    answer.resolve(new Response('{}'));
    await a.rest();
    gate.resolve();
    await closed;
    expect(statesOf(a.statuses)).toEqual(['syncing', 'stopped']);
  });
});

describe('misuse', () => {
  test.each<[unknown, RegExp]>([
    [undefined, /takes options/],
    [url, /takes options/],
    [{}, /url must/],
    [{ url: '' }, /url must/],
    [{ url, headers: 'Bearer x' }, /headers must/],
    [{ url, fetch: {} }, /fetch must/],
  ])('the options %j are refused', async (options, message) => {
    const db = await openDevice();
    await expectCode(
      (async () => startSync(db, options as SyncOptions))(),
      'INVALID_ARGUMENT',
      message,
    );
  });

  test('so is what is no database, and an unknown option is warned of', async () => {
    expect(() => startSync({} as Database, { url })).toThrow(/must be what openDatabase/);
    const warnings = collectWarnings();
    await device({ header: {} } as Given);
    expect(warnings).toEqual([expect.stringContaining('Did you mean "headers"')]);
  });

  test('a relative url outside a page is failed, not offline', async () => {
    const { sync } = await device({ url: '/api/sync', fetch: undefined });
    await expectCode(sync.now(), 'SYNC_FAILED', /url must be whole/);
  });

  test.each([
    ['has no history', {}, /history/],
    ['is read-only', { readOnly: true }, /readOnly/],
  ])('a database that %s is failed, and sends nothing', async (_, options, message) => {
    const { sync, sent } = await device({ db: await openMemory(options) });
    await expect(sync.now()).rejects.toThrow(message);
    expect([sync.getStatus().state, sent]).toEqual(['failed', []]);
  });
});
