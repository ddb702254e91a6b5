import { durableObjectStore } from 'react-live-sqlite/cloudflare';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startWorkerd, type Workerd } from '../support/workerd.js';

let workerd: Workerd;

beforeAll(async () => {
  workerd = await startWorkerd(new URL('./durable/extended-space.ts', import.meta.url), {
    objects: { SPACES: 'Space', GREEDY: 'Greedy' },
  });
});
afterAll(() => workerd?.stop());

async function post(path: string, space: string, body: string | object = '') {
  const response = await fetch(`${workerd.url}${path}?space=${space}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: typeof body === 'string' ? body : JSON.stringify(body),
  });
  const text = await response.text();
  return { status: response.status, body: text && JSON.parse(text) };
}

const PULL = { protocol: 1, space: null, cursor: null, holds: false, rows: [] };
const note = (title: string) => ['notes', [`t${title}`], [1, 0, 1, { title: `t${title}` }, {}]];
const pull = async (space: string) => (await post('/sync', space, PULL)).body;
const push = async (space: string, ...rows: unknown[]) =>
  post('/sync', space, { ...PULL, space: (await pull(space)).space, rows });

test('a subclass has migrations of its own, and reads the synced rows', async () => {
  const copy = `INSERT INTO own SELECT data ->> 'title' FROM sqlitelive_synced RETURNING title`;
  expect((await post('/sql', 'own', copy)).body).toEqual([]);
  await push('own', note('a\0b'), ['notes', ['tdeleted'], [2, 0, 2]]);
  expect((await post('/sql', 'own', copy)).body).toEqual([{ title: 'a\0b' }]);
});

test("a user's request that is passed on to the object cannot go around authorize", async () => {
  const row = { table: 'notes', key: '["tx"]', state: '[1,0,1,{},{}]' };
  const offer = { cursor: { seq: 0, number: 0, token: '' }, rows: [row] };
  // The application resolves the second against a base, and so lets the user name the host.
  for (const path of ['/', '//react-live-sqlite.invalid/'])
    expect(await post(path, 'passed', { action: 'exchange', offer })).toMatchObject({
      status: 404,
    });
  expect(await pull('passed')).toMatchObject({ rows: [] });
});

test('deleteAll resets a space that is running', async () => {
  const { space, cursor } = (await push('wiped', note('before'))).body;
  await post('/wipe', 'wiped');
  const next = await post('/sync', 'wiped', { ...PULL, space, cursor, rows: [note('after')] });
  expect(next.body).toMatchObject({ isRestart: true, rows: [note('after')] });
});

test('a failure in the object stores nothing, and only the log learns its cause', async () => {
  const trigger = `CREATE TRIGGER no BEFORE INSERT ON sqlitelive_commits
    BEGIN SELECT RAISE(ABORT, 'a secret'); END`;
  await post('/sql', 'failing', trigger);
  const failed = await push('failing', note('lost'));
  expect(failed.status).toBe(500);
  expect(JSON.stringify(failed)).not.toMatch(/secret/);
  expect((await post('/log', 'failing')).body).toEqual([expect.stringMatching(/a secret/)]);
  expect((await post('/sql', 'failing', 'SELECT * FROM sqlitelive_rows')).body).toEqual([]);
});

test('a missing binding, and a subclass that keeps every request, are named', async () => {
  expect(() => durableObjectStore(undefined as never)).toThrow(/durable_objects/);
  expect(await pull('greedy')).toMatchObject({ error: 'internal' });
  expect((await post('/log', 'greedy')).body).toEqual([expect.stringMatching(/super\.fetch/)]);
});
