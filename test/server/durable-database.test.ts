import { openDurableDatabase } from 'react-live-sqlite/cloudflare';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { openForTest, uniqueName } from '../support/targets.js';
import { startWorkerd, type Workerd } from '../support/workerd.js';
import { SHARED_CASES } from './durable/shared-cases.js';
import type { Job } from './durable/worker.js';

let workerd: Workerd;

beforeAll(async () => {
  workerd = await startWorkerd(new URL('./durable/worker.ts', import.meta.url), {
    objects: {
      SUBJECT: 'Subject',
      COUNTER: 'Counter',
      OLD: { className: 'WithoutSqlite', useSQLite: false },
    },
    persist: true,
  });
});
afterAll(() => workerd?.stop());

async function post(path: string, job: Job) {
  const body = JSON.stringify(job);
  const response = await fetch(`${workerd.url}/${path}`, { method: 'POST', body });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** Calls a method of a new object's database, which is opened anew each time. */
function newObject(binding = 'SUBJECT') {
  const path = `${binding}/${uniqueName()}`;
  return (options: object, method: string, ...args: unknown[]) =>
    post(path, { options, method, args });
}

const refusal = (code: string, message: RegExp) => ({
  code,
  message: expect.stringMatching(message),
});

describe('as on a memory database', () => {
  test.for(Object.keys(SHARED_CASES))('%s', async (name) => {
    // A failed open is logged.
    vi.spyOn(console, 'error').mockImplementation(() => {});
    const expected = await SHARED_CASES[name]!((options) =>
      openForTest({ storage: 'memory', ...options }),
    );
    vi.restoreAllMocks();
    expect(expected.join()).not.toMatch(/threw /);
    expect(await post(`SUBJECT/${uniqueName()}`, { sharedCase: name })).toEqual(expected);
  });
});

describe('what cannot work there', () => {
  const options = { migrations: ['CREATE TABLE t (v UNIQUE)'] };
  const INSERT = 'INSERT INTO t VALUES (?)';
  const PAST = '9007199254740993';
  const many = Array<number>(101).fill(1);

  test.for<[string, unknown[], string, RegExp]>([
    [INSERT, [`${PAST}n`], 'INVALID_PARAMETERS', /past 2\^53.*CAST/],
    [`INSERT INTO t VALUES (-${PAST}) RETURNING v`, [], 'STATEMENT_REFUSED', /AS TEXT/],
    [INSERT, ['half \ud83d'], 'INVALID_PARAMETERS', /toWellFormed/],
    [`INSERT INTO t SELECT 1 IN (${many.map(() => '?')})`, many, 'INVALID_PARAMETERS', /json_each/],
    [INSERT, ['x'.repeat(3_000_000)], 'SQLITE_TOOBIG', /2 MB/],
    ['SAVEPOINT a', [], 'STATEMENT_REFUSED', /Use transaction/],
    ['PRAGMA user_version = 2', [], 'STATEMENT_REFUSED', /migrations/],
    ['PRAGMA foreign_keys = OFF', [], 'STATEMENT_REFUSED', /defer_foreign_keys/],
    ['CREATE TEMP TABLE u (v)', [], 'STATEMENT_REFUSED', /TEMP/],
    ['VACUUM', [], 'STATEMENT_REFUSED', /Remove/],
    ['INSERT OR ROLLBACK INTO t VALUES (1), (1)', [], 'STATEMENT_REFUSED', /ABORT/],
    ['CREATE TABLE u (v UNIQUE ON CONFLICT ROLLBACK)', [], 'STATEMENT_REFUSED', /ABORT/],
  ])('is refused with the fix, and changes nothing: %#', async ([text, params, code, message]) => {
    const call = newObject();
    expect(await call(options, 'execute', text, params)).toEqual(refusal(code, message));
    expect(await call(options, 'query', 'SELECT * FROM t')).toEqual({ result: [] });
  });

  test.for([
    ['100 levels', `SELECT ${many.join(' + ')}`],
    ['25,000 steps', `INSERT INTO t VALUES ${Array(15_000).fill('(1)')}`],
    [
      '10 levels',
      `CREATE TABLE tree (id INTEGER PRIMARY KEY, parent REFERENCES tree ON DELETE CASCADE);
       INSERT INTO tree SELECT key, nullif(key - 1, -1) FROM json_each('[${many}]');
       DELETE FROM tree WHERE id = 0`,
    ],
  ])('the limit of %s is named, and the object lives on', async ([limit, script]) => {
    const call = newObject();
    expect(await call(options, 'executeScript', script)).toMatchObject({
      message: expect.stringContaining(`at most ${limit}`),
    });
    expect(await call(options, 'query', 'SELECT * FROM t')).toEqual({ result: [] });
  });

  test('a large integer is never rounded, and passes as text', async () => {
    const call = newObject();
    await call(options, 'execute', 'INSERT INTO t VALUES (CAST(? AS INTEGER))', [PAST]);
    expect(await call(options, 'query', 'SELECT v FROM t')).toMatchObject({
      code: 'STATEMENT_REFUSED',
    });
    expect(await call(options, 'queryOne', 'SELECT CAST(v AS TEXT) v FROM t')).toEqual({
      result: { v: PAST },
    });
  });

  test('methods and options of a browser database say that they are missing', async () => {
    const call = newObject();
    for (const method of ['watch', 'export', 'iterate', 'history'])
      expect(await call({}, method)).toEqual(refusal('INVALID_ARGUMENT', RegExp(`no ${method}`)));
    expect(await call({ encryption: {} }, 'query', 'SELECT 1')).toEqual(
      refusal('INVALID_ARGUMENT', /no option "encryption"/),
    );
  });

  test('a storage without SQLite, or none at all, is named', async () => {
    expect(await newObject('OLD')({}, 'query', 'SELECT 1')).toEqual(
      refusal('STORAGE_UNAVAILABLE', /new_sqlite_classes/),
    );
    expect(() => openDurableDatabase({} as never)).toThrow(/ctx\.storage/);
  });
});

test('requests that come together each get a transaction of their own', async () => {
  const path = `COUNTER/${uniqueName()}`;
  const seen = await Promise.all(
    Array.from({ length: 20 }, (_, at) => post(path, { add: 1, shouldUndo: at % 4 === 0 })),
  );
  expect(seen).not.toContainEqual({ n: -1 });
  expect(await post(path, { add: 0, shouldUndo: false })).toEqual({ n: 15 });
});

test('migrations are applied once, through a restart, and only appended to', async () => {
  const call = newObject();
  const read = (...migrations: string[]) => call({ migrations }, 'query', 'SELECT v FROM t');
  const create = 'CREATE TABLE t (v)';
  const add = (v: number) => `INSERT INTO t VALUES (${v});`;
  expect(await read(create, add(1), `${add(2)} NONSENSE`)).toEqual(
    refusal('MIGRATION_FAILED', /Migration 3.*syntax error/),
  );
  expect(await call({}, 'queryOne', 'PRAGMA foreign_keys')).toEqual({
    result: { foreign_keys: 1 },
  });
  await workerd.restart();

  expect(await read(create)).toMatchObject({ code: 'DATABASE_TOO_NEW' });
  expect(await read(create, add(0), add(1))).toEqual(refusal('MIGRATION_FAILED', /has moved/));
  expect(await read(create, `${add(1)}\r\n`, add(3))).toEqual({ result: [{ v: 1 }, { v: 3 }] });
});
