import { PGlite } from '@electric-sql/pglite';
import {
  createSyncHandler,
  postgresStore,
  type Grant,
  type SyncHandlerOptions,
} from 'react-live-sqlite/server';
import { startSync } from 'react-live-sqlite/sync';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import {
  MAX_REQUEST_BYTES,
  MAX_REQUEST_ROWS,
  MAX_ROW_BYTES,
} from '../../src/contract/sync/wire.js';
import { openDevice } from '../support/devices.js';
import { rounds } from '../support/effort.js';
import { createRandom } from '../support/random.js';
import { collectWarnings } from '../support/warnings.js';
import { damaged, sampleRows, withinCaps } from './handler/fuzz.js';
import {
  failureOf,
  FIRST,
  idsIn,
  join,
  note,
  replyOf,
  requestOf,
  serve,
  STAMP,
  type Row,
} from './handler/requests.js';

const MB = 2 ** 20;
const YEAR_MS = 365.25 * 24 * 60 * 60 * 1_000;

const db = new PGlite();
const store = postgresStore(db);
beforeAll(() => db.waitReady);
afterAll(() => db.close());

const open = (options?: Partial<SyncHandlerOptions>) => serve({ store, ...options });

/** A handler whose `authorize` gives whatever `login.grant` is at the time. */
function openWithLogin(more?: Partial<Grant>) {
  const space = crypto.randomUUID();
  const login: { grant: Grant | null } = { grant: { space, ...more } };
  return { ...open({ authorize: () => login.grant }), space, login };
}

async function stored(space: string) {
  const sql = 'SELECT tbl, key, data FROM sqlitelive_synced WHERE space = $1 ORDER BY seq';
  return (await db.query<{ tbl: string; key: unknown[]; data: object }>(sql, [space])).rows;
}

/** A body without an end, which counts what is read of it. */
function endlessBody() {
  const seen = { bytes: 0, wasCancelled: false };
  const body = new ReadableStream(
    {
      pull(controller) {
        seen.bytes += 2 ** 16;
        controller.enqueue(new Uint8Array(2 ** 16).fill(32));
      },
      cancel: () => void (seen.wasCancelled = true),
    },
    { highWaterMark: 0 },
  );
  return { body, seen };
}

describe('setting up', () => {
  const authorize = () => null;

  test.each([
    [undefined, /takes \{ store, authorize \}/],
    [{ store }, /authorize is required/],
    [{ store, authorize: { space: 'a' } }, /authorize is required/],
    [{ authorize }, /store must be/],
    [{ store: db, authorize }, /store must be/],
    [{ store, authorize, holdMs: 30_001 }, /holdMs/],
    [{ store, authorize, holdMs: NaN }, /holdMs/],
    [{ store, authorize, holdMs: '5' }, /holdMs/],
    [{ store, authorize, onError: 'log' }, /onError/],
  ])('refuses wrong options at once: %#', (options, message) => {
    expect(() => createSyncHandler(options as never)).toThrow(
      expect.objectContaining({
        code: 'INVALID_ARGUMENT',
        message: expect.stringMatching(message),
      }),
    );
  });

  test.each([undefined, 'postgres://localhost/app', {}, Promise.resolve(db)])(
    'postgresStore refuses what is no database: %#',
    (given) => expect(() => postgresStore(given as never)).toThrow(/takes a Pool of pg/),
  );

  test("says so if it is given a framework's own object in place of a Request", async () => {
    const { handler, errors } = open();
    const event = { request: requestOf(FIRST) };
    const ofNode = { method: 'POST', headers: { 'content-type': 'application/json' } };
    for (const given of [event, ofNode, undefined]) {
      expect(await failureOf(handler(given as never))).toBe('500 internal');
      expect(String(errors.pop())).toMatch(/takes a standard Request/);
    }
  });

  test('says so if the body has been read before', async () => {
    const { handler, errors } = open({
      authorize: async (request) => ({ space: String((await request.json()).protocol) }),
    });
    expect(await failureOf(handler(requestOf(FIRST)))).toBe('500 internal');
    expect(String(errors[0])).toMatch(/body of the request has been read/);
  });
});

describe('before authorize is asked', () => {
  async function refusalOf(request: Request) {
    const authorize = vi.fn(() => ({ space: 'a' }));
    const failure = await failureOf(open({ authorize }).handler(request));
    expect(authorize).not.toHaveBeenCalled();
    return failure;
  }

  test.each(['GET', 'HEAD', 'OPTIONS', 'PUT', 'DELETE'])('%s is refused', async (method) => {
    const request = () => requestOf('', { method, body: null });
    expect(await refusalOf(request())).toBe('405 bad-request');
    expect(Object.fromEntries((await open().handler(request())).headers)).toEqual({
      allow: 'POST',
      'cache-control': 'no-store',
      'content-type': 'application/json',
      'x-content-type-options': 'nosniff',
    });
  });

  test.each([
    undefined,
    'text/plain',
    'application/x-www-form-urlencoded',
    'multipart/form-data; boundary=application/json',
    'text/plain; application/json',
    'application/json, text/plain',
    'application/json; charset=utf-8, text/plain',
    'application/jsonp',
  ])('the type %s is refused, as a page of another site could send it', async (type) => {
    const body = new TextEncoder().encode(JSON.stringify(FIRST));
    const headers: Record<string, string> = type ? { 'content-type': type } : {};
    expect(await refusalOf(requestOf(body, { headers }))).toBe('415 bad-request');
  });

  test('a stated length over the limit is refused, with nothing read', async () => {
    const { body, seen } = endlessBody();
    const headers = {
      'content-type': 'application/json',
      'content-length': `${MAX_REQUEST_BYTES + 1}`,
    };
    expect(await refusalOf(requestOf(body, { headers }))).toBe('413 too-large');
    expect(seen.bytes).toBe(0);
  });
});

describe('the body', () => {
  async function refusalOf(body: unknown, init?: RequestInit) {
    const { handler, calls, errors } = open();
    const failure = await failureOf(handler(requestOf(body, init)));
    expect([calls.exchanges, errors]).toEqual([0, []]);
    return failure;
  }

  test.each([{}, { 'content-length': '10' }, { 'content-length': 'ten' }])(
    'is read no further than the limit, with %o',
    async (length) => {
      const { body, seen } = endlessBody();
      const headers = { 'content-type': 'application/json', ...length } as Record<string, string>;
      expect(await refusalOf(body, { headers })).toBe('413 too-large');
      expect(seen).toEqual({ bytes: MAX_REQUEST_BYTES + 2 ** 16, wasCancelled: true });
    },
  );

  test('may have the most bytes and rows, and not one more', async () => {
    const { handler } = open();
    const padded = (length: number) => JSON.stringify(FIRST).padEnd(length);
    await replyOf(handler(requestOf(padded(MAX_REQUEST_BYTES))));
    expect(await refusalOf(padded(MAX_REQUEST_BYTES + 1))).toBe('413 too-large');

    const client = await join(handler);
    const rows = Array.from({ length: MAX_REQUEST_ROWS }, (_, at) => note(`${at}`));
    for (const extra of [note('extra'), 0])
      expect(await failureOf(client.post({ rows: [...rows, extra] }))).toBe('413 too-large');
    expect((await client.push(...rows)).rows).toEqual(rows);
  });

  test('may come a byte at a time, with a charset, and brackets in its text', async () => {
    const { handler } = open();
    const { space } = (await join(handler)).first;
    const rows = [note('é😀', { a: '\\', b: '"[[[[[[{{{{' })];
    const bytes = new TextEncoder().encode(JSON.stringify({ ...FIRST, space, rows }));
    const body = new ReadableStream({
      start(controller) {
        for (const byte of bytes) controller.enqueue(Uint8Array.of(byte));
        controller.close();
      },
    });
    const headers = { 'content-type': 'Application/JSON; charset=utf-8' };
    expect((await replyOf(handler(requestOf(body, { headers })))).rows).toEqual(rows);
  });

  test('is not parsed if it nests too deep, or has too many arrays', async () => {
    const parse = vi.spyOn(JSON, 'parse');
    onTestFinished(() => parse.mockRestore());
    const around = (text: string) => JSON.stringify(FIRST).replace('[]', `[],"more":${text}`);
    expect(await refusalOf(around('[[[[[]]]]]'))).toBe('400 bad-request');
    expect(await refusalOf(around('['.repeat(MB) + ']'.repeat(MB)))).toBe('400 bad-request');
    expect(await refusalOf(around(`[${'{},'.repeat(MB)}0]`))).toBe('413 too-large');
    expect(parse.mock.calls.filter(([text]) => text.includes('"more"')).length).toBe(0);
  });

  test.each<[string, unknown]>([
    ['empty', ''],
    ['cut short', JSON.stringify(FIRST).slice(0, -1)],
    ['a form', 'protocol=1&rows='],
    ['null', null],
    ['an array', [FIRST]],
    ['not UTF-8', Buffer.from(JSON.stringify({ ...FIRST, more: 'é' }), 'latin1')],
    ['broken off', new ReadableStream({ pull: (controller) => controller.error(new Error()) })],
    ...Object.keys(FIRST).flatMap<[string, unknown]>((field) => [
      [`without ${field}`, { ...FIRST, [field]: undefined }],
      [`with an object for ${field}`, { ...FIRST, [field]: { length: 0 } }],
    ]),
    ['with rows and no space', { ...FIRST, rows: [note('a')] }],
    ['with a cursor and no space', { ...FIRST, cursor: '0.0.' }],
  ])('is refused if it is %s', async (_, body) => {
    expect(await refusalOf(body)).toBe('400 bad-request');
  });

  test('is refused if there is none, or it is of a later protocol', async () => {
    expect(await refusalOf('', { body: null })).toBe('400 bad-request');
    expect(await refusalOf({ protocol: 2 })).toBe('400 protocol');
  });
});

describe('authorize', () => {
  async function outcomeOf(authorize: () => unknown) {
    const { handler, calls, errors } = open({ authorize: authorize as never });
    const { body, seen } = endlessBody();
    const failure = await failureOf(handler(requestOf(body)));
    expect([calls.exchanges, seen.bytes]).toEqual([0, 0]);
    return [failure, ...errors.map(String)];
  }

  test.each([null, undefined, false, {}, { space: null }, { space: '' }, new Response()])(
    'refuses with no space, before the body is read: %#',
    async (grant) => expect(await outcomeOf(async () => grant)).toEqual(['401 unauthorized']),
  );

  test.each([
    [true, /must give \{ space \}/],
    ['ann', /must give \{ space \}/],
    [{ space: 7 }, /String\(id\)/],
    [{ space: Promise.resolve('ann') }, /Await/],
    [{ space: { id: 'ann' } }, /must be a string/],
    [{ space: 'ann', writableTables: 'notes' }, /array of table names/],
    [{ space: 'ann', writableTables: null }, /array of table names/],
  ])('lets nothing in by a result that is wrong, and logs the fix: %#', async (grant, message) => {
    expect(await outcomeOf(() => grant)).toEqual(['500 internal', expect.stringMatching(message)]);
  });

  test.each(['readonly', 'isReadOnly', 'tables'])(
    'fails on %s, which was meant as a limit',
    async (name) => {
      const warnings = collectWarnings();
      const outcome = await outcomeOf(() => ({ space: 'ann', [name]: true }));
      expect(outcome).toEqual(['500 internal', expect.stringContaining(`authorize gave ${name}`)]);
      expect(warnings).toEqual([expect.stringContaining('Did you mean')]);
    },
  );

  test("alone decides the space: another's digest is refused before the store is asked", async () => {
    const { handler, login, calls, space } = openWithLogin();
    const client = await join(handler);
    await client.push(note('mine'));
    login.grant = { space: `${space}!` };
    calls.exchanges = 0;
    for (const fields of [{ rows: [note('more')] }, {}, { space }, { space: `${space}!` }])
      expect(await failureOf(client.post(fields))).toBe('409 wrong-space');
    expect(calls.exchanges).toBe(0);
    expect(await stored(`${space}!`)).toEqual([]);
  });

  test('keeps apart, and holds the requests of, spaces whose names are awkward or alike', async () => {
    const long = 'x'.repeat(10_000);
    const names = ['a', 'A', 'a ', 'a\0', 'a\ud800', 'a\ud801', 'a\ufffd', '\ufeffa', '%', 'NULL'];
    names.push(`a'; --`, '{"a",b}\\', `${long}1`, `${long}2`);
    const { handler, login, calls } = openWithLogin();
    login.grant = { space: 'a\0' };
    names.push(`sha256:${(await join(handler)).first.space}`);
    for (const [at, space] of names.entries()) {
      login.grant = { space };
      const client = await join(handler);
      expect(client.first.rows).toEqual([]);
      const row = note('same', { [`c${at}`]: 'mine' });
      expect((await client.push(row)).rows).toEqual([row]);

      calls.exchanges = 0;
      const gone = new AbortController();
      const held = client.post({ holds: true }, { signal: gone.signal });
      await expect.poll(() => calls.waiting, { interval: 1 }).toBe(1);
      // PGlite answers in turn, so this comes after the check for news.
      await db.query('SELECT');
      gone.abort();
      await held;
      expect(calls.exchanges).toBe(1);
    }
  });

  test("another space's cursor leads only to a full pull of one's own", async () => {
    const [ours, theirs] = [await join(open().handler), await join(open().handler)];
    await ours.push(note('a'), note('b'));
    const { cursor } = await theirs.push(note('secret'));
    for (const odd of [
      cursor,
      '',
      'x',
      '1.1.',
      '9.0.',
      "1.1.' OR true --",
      `${'9'.repeat(30)}.0.`,
    ]) {
      const reply = await ours.ask({ cursor: odd });
      expect([reply.isRestart, idsIn(reply)]).toEqual([true, ['a', 'b']]);
    }
  });

  test.each([
    [{ readOnly: true }, 'read-only'],
    [{ readOnly: 'yes' as never }, 'read-only'],
    [{ writableTables: [] }, 'table'],
    [{ writableTables: ['lists'] }, 'table'],
  ])('with %o changes nothing, and gets the stored rows back', async (limit, reason) => {
    const { handler, login, space } = openWithLogin();
    const client = await join(handler);
    const { cursor } = await client.push(note('a'));
    login.grant = { space, ...limit };
    const deleted = ['NOTES', ['ta'], [STAMP + 1, STAMP, STAMP + 1]];
    expect(await client.push(note('a', { title: 'new' }, 1), deleted, note('b'))).toMatchObject({
      cursor,
      refused: [0, 1, 2].map((index) => [index, reason]),
      rows: [note('a')],
    });
    expect(await stored(space)).toEqual([{ tbl: 'notes', key: ['a'], data: { title: 'a' } }]);
  });

  test('names writable tables in any case, as SQLite does', async () => {
    const client = await join(openWithLogin({ writableTables: ['Notes'] }).handler);
    const [, ...rest] = note('a');
    const reply = await client.push(['lists', ...rest], ['NOTES', ...rest]);
    expect(reply).toMatchObject({ refused: [[0, 'table']], rows: [note('a')] });
  });
});

describe('an internal error', () => {
  const secret = Object.assign(new Error('password hunter2'), { status: 418, reason: 'hunter2' });
  const fail = () => Promise.reject(secret);

  test.each<[string, Partial<SyncHandlerOptions>]>([
    ['authorize', { authorize: fail }],
    ['the store', { store: { ...store, exchange: fail } }],
  ])('of %s goes to onError, and not to the client', async (_, options) => {
    const { handler, errors } = open(options);
    const response = await handler(requestOf(FIRST));
    expect(response.status).toBe(500);
    expect(JSON.stringify([await response.text(), ...response.headers])).not.toContain('hunter2');
    expect(errors).toEqual([secret]);
  });

  test.each([
    ['is not given', undefined],
    ['throws', () => JSON.parse('')],
    ['rejects', async () => JSON.parse('')],
  ])('goes to the console if onError %s', async (_, onError) => {
    const log = vi.spyOn(console, 'error').mockImplementation(() => {});
    onTestFinished(() => log.mockRestore());
    const { handler } = open({ authorize: fail, onError });
    expect(await failureOf(handler(requestOf(FIRST)))).toBe('500 internal');
    await expect.poll(() => log.mock.calls.flat()).toContain(secret);
  });
});

describe('rows', () => {
  const withState = (...state: unknown[]) => ['notes', ['tbad'], state];
  const withCell = (cell: unknown) => withState(STAMP, 0, STAMP, { title: cell }, {});

  test('that are faulty are refused one by one, and hold back no other', async () => {
    const [, , state] = note('bad');
    const faulty = [
      ...[null, 7, 'row', {}],
      ...[7, null, 'a\0', '\ud800'].map((table) => [table, ['tbad'], state]),
      ...['tbad', [], [''], [7], ['i01'], [['ta']]].map((key) => ['notes', key, state]),
      ...[-1, 0.5, '1', null, 2 ** 53].map((stamp) => withState(stamp, 0, 0)),
      ...[7, null, 'i1.5', `i${2n ** 63n}`, 'rNaN', 'r1.0', 'b!', 'xYQ==', '?'].map(withCell),
      withState(),
      withState(STAMP, 0, STAMP, {}),
      withState(STAMP, 0, STAMP, [], {}),
      withState(STAMP, 0, STAMP, { a: 't' }, { a: 'now' }),
    ];
    const { handler, space } = open();
    const reply = await (await join(handler)).push(note('a'), ...faulty, note('b'));
    expect(reply.refused).toEqual(faulty.map((_, at) => [at + 1, 'invalid']));
    expect(reply.rows).toEqual([note('a'), note('b')]);
    expect(await stored(space)).toHaveLength(2);
  });

  test('may be stamped 99 years ahead and still be edited, but nowhere 101', async () => {
    const client = await join(open().handler);
    const [near, far] = [99, 101].map((years) => Date.now() + years * YEAR_MS) as [number, number];
    const reply = await client.push(
      withState(far, 0, 0),
      withState(0, far, 0),
      withState(0, 0, far),
      withState(0, 0, 0, { a: 't' }, { a: far }),
      note('a', { title: 'early' }, near - STAMP),
    );
    expect(reply.refused).toEqual([0, 1, 2, 3].map((index) => [index, 'stamp']));
    expect(idsIn(reply)).toEqual(['a']);
    const edit = note('a', { title: 'an edit' }, near - STAMP + 1);
    expect((await client.push(edit)).rows).toEqual([edit]);
  });

  test('are merged column by column, also within a request, and a repeat is no change', async () => {
    const { handler, space } = open();
    const client = await join(handler);
    const rows = [note('a', { x: 'late' }, 2), note('a', { x: 'early', y: 'y' }, 1)];
    const { cursor } = await client.push(...rows);
    expect((await client.push(...rows.reverse())).cursor).toBe(cursor);
    expect(await stored(space)).toMatchObject([{ data: { x: 'late', y: 'y' } }]);
  });

  test('are stored with nothing but what was checked', async () => {
    const { handler } = open();
    await (await join(handler)).push([...withState(STAMP, 0, STAMP, {}, { gone: 1 }), 'more']);
    expect((await join(handler)).first.rows).toEqual([withState(STAMP, 0, STAMP, {}, {})]);
  });

  test('keep any text and value, and the view shows them all', async () => {
    const texts = [`'); DROP TABLE sqlitelive_rows; --`, '{"a",NULL}\\', '\\u0000', '\ufeff😀', ''];
    const long = Array.from({ length: 500 }, () => crypto.randomUUID()).join();
    const rows = [...texts, long].map((text): Row => {
      const [, key, state] = note(text, { [text]: text });
      return [text.toLowerCase(), key, state];
    });
    const values: [cell: string, shown: unknown][] = [
      ['', null],
      ['i-7', -7],
      ['r5e-324', 5e-324],
      ['r1.7976931348623157e+308', Number.MAX_VALUE],
      ['r-0', 0],
      ['r-Infinity', '-Infinity'],
      ['b', ''],
      ['bAP8=', 'AP8='],
      ['x/w==', '/w=='],
      ['t7', '7'],
      ['t\\\0\ud800 \udc00', '\\\ufffd\ufffd \ufffd'],
    ];
    const cells = Object.fromEntries(values.map(([cell], at) => [`c${at}`, cell]));
    rows.push(['notes', ['i1', 't\0'], [STAMP, 0, STAMP, cells, {}]]);
    rows.push(note('odd', { ['__proto__']: 'a', '\0': 'b' }));
    rows.push(['notes', ['tdeleted'], [STAMP, 0, STAMP]]);
    const { handler, space } = open();
    await (await join(handler)).push(...rows);

    expect(JSON.stringify((await join(handler)).first.rows)).toBe(JSON.stringify(rows));
    expect((await stored(space)).map(({ key, data }) => [key, data])).toEqual([
      ...[...texts, long].map((text) => [[text], { [text]: text }]),
      [[1, '\ufffd'], Object.fromEntries(values.map(([, shown], at) => [`c${at}`, shown]))],
      [['odd'], { ['__proto__']: 'a', '\ufffd': 'b' }],
    ]);
  });

  test('are refused for their size in bytes, or if they come without a state', async () => {
    const client = await join(open().handler);
    const large = note('large', { title: '€'.repeat(MAX_ROW_BYTES / 3) });
    const reply = await client.push(null, large, ['notes', ['tlarger']], [], note('a'));
    expect(reply.refused).toEqual([[0, 'invalid'], ...[1, 2, 3].map((index) => [index, 'size'])]);
    expect(idsIn(reply)).toEqual(['a']);
  });

  test('cannot outgrow the limit by a merge, and can be edited and deleted at the limit', async () => {
    const client = await join(open().handler);
    const room = MAX_ROW_BYTES - JSON.stringify(note('a', { title: '', filler: '' })).length;
    const full = note('a', { title: '', filler: 'x'.repeat(room) });
    expect((await client.push(full)).refused).toEqual([]);
    const reply = await client.push(note('a', { another: 'x'.repeat(MB / 8) }, 1));
    expect(reply.refused).toEqual([[0, 'size']]);
    expect(JSON.stringify(reply.rows) === JSON.stringify([full])).toBe(true);
    expect((await client.push(note('a', { added: 'by a migration' }, 1))).refused).toEqual([]);

    const retitle = (length: number) =>
      client.push(note('a', { title: 'x'.repeat(length) }, length));
    expect((await retitle(10_000)).refused).toEqual([]);
    expect((await retitle(MB / 2)).refused).toEqual([[0, 'size']]);
    const deleted = ['notes', ['ta'], [STAMP + MB, STAMP, STAMP + MB]];
    expect((await client.push(deleted)).rows).toEqual([deleted]);
  });

  test('can be deleted, though the key alone is at the limit', async () => {
    const client = await join(open().handler);
    const key = ['t'.repeat(MAX_ROW_BYTES - 30)];
    for (const state of [
      [0, 0, 0, {}, {}],
      [STAMP, 0, STAMP],
    ])
      expect((await client.push(['notes', key, state])).refused).toEqual([]);
  });

  test('come in replies of a bounded size, however little the request is', async () => {
    const { handler } = open();
    const client = await join(handler);
    const ids = [...'abcdef'];
    for (const id of ids) await client.push(note(id, { title: 'x'.repeat(0.6 * MB) }));

    // What it has not dealt with is neither returned nor refused, and so is sent again.
    const reply = await client.push(...ids.map((id) => note(id, { n: '1' }, 1)), ['notes', ['tf']]);
    expect([idsIn(reply), reply.refused]).toEqual([['a', 'b'], []]);
    expect(idsIn(await client.push(...Array(MAX_REQUEST_ROWS).fill(['notes', ['tc']])))).toEqual([
      'c',
    ]);

    const late = await join(handler);
    const pages = [late.first];
    while (pages.at(-1)!.remaining > 0) pages.push(await late.ask());
    expect(pages.map((page) => idsIn(page).join(''))).toEqual(['cd', 'ef', 'ab']);
  });

  test('that change between two pages are not skipped', async () => {
    const { handler } = open();
    const writer = await join(handler);
    for (const batch of [0, 1_000, 2_000])
      await writer.push(...Array.from({ length: 700 }, (_, at) => note(`${batch + at}`)));
    const reader = await join(handler);
    expect([reader.first.rows.length, reader.first.remaining]).toEqual([2_000, 100]);
    await writer.push(note('0', { n: '1' }, 1), note('2650', { n: '1' }, 1));
    const rest = idsIn(await reader.push(note('own')));
    expect([rest.length, ...rest.slice(-2)]).toEqual([102, '0', '2650']);
    expect(await reader.ask()).toMatchObject({ rows: [], remaining: 0, isRestart: false });
  });

  test('are all pulled again after a space was emptied, even if its commits were left', async () => {
    const { handler, space } = open();
    const old = await join(handler);
    for (const id of 'ab') await old.push(note(id));
    for (const table of ['sqlitelive_spaces', 'sqlitelive_rows'])
      await db.query(`DELETE FROM ${table} WHERE space = $1`, [space]);
    await (await join(handler)).push(note('x'), note('y'), note('z'));
    const reply = await old.ask();
    expect([reply.isRestart, idsIn(reply)]).toEqual([true, ['x', 'y', 'z']]);
  });
});

describe('a held request', () => {
  async function hold() {
    const served = openWithLogin();
    const client = await join(served.handler);
    const writer = await join(open({ authorize: () => ({ space: served.space }) }).handler);
    const held = client.post({ holds: true });
    await expect.poll(() => served.calls.waiting).toBe(1);
    return { ...served, writer, held };
  }

  test('is woken by a commit in its space, and by no other', async () => {
    const { writer, held, calls } = await hold();
    await (await join(open().handler)).push(note('elsewhere'));
    expect(calls).toEqual({ exchanges: 2, waiting: 1 });
    await writer.push(note('a'));
    expect(idsIn(await replyOf(held))).toEqual(['a']);
  });

  test.each([
    [null, '401 unauthorized'],
    [{ space: 'another' }, '409 wrong-space'],
  ])('gets no rows if its member has been given %o meanwhile', async (grant, failure) => {
    const { writer, held, login } = await hold();
    login.grant = grant;
    await writer.push(note('secret'));
    expect(await failureOf(held)).toBe(failure);
  });

  test.each([0, 20])('ends without news after a holdMs of %i', async (holdMs) => {
    const client = await join(
      createSyncHandler({ store, authorize: () => ({ space: 'quiet' }), holdMs }),
    );
    expect(await client.ask({ holds: true })).toEqual(client.first);
  });

  test('is not held if it pushes', async () => {
    const client = await join(open().handler);
    expect((await client.ask({ holds: true, rows: [null] })).refused).toEqual([[0, 'invalid']]);
  });
});

test(
  'a damaged request is answered or refused, and what it stores breaks neither the view nor a device',
  { timeout: rounds(120_000, 1_800_000) },
  async () => {
    const samples = await sampleRows();
    for (let seed = 0; seed < rounds(1, 40); seed++) {
      const random = createRandom(seed);
      const { handler, errors, space } = open();
      const { first } = await join(handler);
      const statuses = new Set<number>();
      for (let round = 0; round < 150; round++) {
        const rows = [0, 1].map(() => samples[random(samples.length)]);
        const body = damaged({ ...FIRST, space: first.space, cursor: first.cursor, rows }, random);
        const where = `seed ${seed}, round ${round}`;
        const { status } = await withinCaps(where, () => handler(requestOf(body)));
        expect(errors, where).toEqual([]);
        statuses.add(status);
      }
      expect([...statuses]).toEqual(expect.arrayContaining([200, 400]));
      expect((await stored(space)).length).toBeGreaterThan(0);

      const device = await openDevice();
      const fetch = (url: string, init: RequestInit) => handler(new Request(url, init));
      const sync = startSync(device, { url: 'http://localhost/sync', fetch });
      await sync.now();
      await device.execute("UPDATE notes SET title = 'edited'");
      await sync.now();
      await sync.stop();
      expect(sync.getStatus().pending, `seed ${seed}`).toBe(0);
    }
  },
);
