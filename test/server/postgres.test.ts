import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { postgresStore } from 'react-live-sqlite/server';
import { startSync } from 'react-live-sqlite/sync';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { SCHEMA } from '../../server/postgres/schema.js';
import { addNote, NOTES, openDevice, recording, titles } from '../support/devices.js';
import { rounds } from '../support/effort.js';
import { newPath, openFile } from '../support/file-target.js';
import { startPostgres, type Postgres } from '../support/postgres.js';
import { buildHandlerProgram } from './handler/processes.js';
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
  type Handler,
  type Reply,
  type Row,
} from './handler/requests.js';

const DOCS = readFileSync(new URL('../../docs/sync-server.md', import.meta.url), 'utf8');

let postgres: Postgres;
beforeAll(async () => void (postgres = await startPostgres({ autovacuum: 'off' })));
afterAll(() => postgres.stop());

/** A schema for this test alone, which is all the `search_path` of its connections. */
async function newSchema(settings = '') {
  const name = `test_${crypto.randomUUID().replaceAll('-', '')}`;
  const urlOf = (user = 'postgres') => {
    const url = Object.assign(new URL(postgres.url), { username: user });
    url.searchParams.set('options', `-c search_path=${name} ${settings}`);
    url.searchParams.set('application_name', name);
    return String(url);
  };
  function newPool({ user, ...config }: pg.PoolConfig = {}) {
    const pool = new pg.Pool({ connectionString: urlOf(user), ...config });
    onTestFinished(() => (pool.ending ? undefined : pool.end()));
    return pool;
  }
  /** A handler with a pool and a store of its own, as in another process. */
  function open(config?: pg.PoolConfig, options?: { listen: boolean }) {
    const pool = newPool(config);
    const store = postgresStore(pool, options);
    return { ...serve({ store, authorize: () => ({ space: 'team' }) }), pool, store };
  }
  const admin = newPool().on('error', () => {});
  const sql = async (text: string, ...params: unknown[]) => (await admin.query(text, params)).rows;
  await sql(`CREATE SCHEMA ${name}`);
  const connections = (where: string, column = 'pid') =>
    sql(`SELECT ${column} FROM pg_stat_activity WHERE application_name = $1 AND ${where}`, name);
  return { name, url: urlOf(), newPool, open, sql, connections };
}

const through = (handler: Handler) => ({
  url: 'http://localhost/sync',
  fetch: (url: string, init: RequestInit) => handler(new Request(url, init)),
});

describe('the tables', () => {
  test('are made once by handlers that start together, which lose no update, though the default is serializable', async () => {
    const { name, open, sql } = await newSchema('-c default_transaction_isolation=serializable');
    const clients = await Promise.all([1, 1, 1, 5].map((max) => join(open({ max }).handler)));
    const columns = Array.from({ length: 24 }, (_, at) => `c${at}`);
    await Promise.all(
      columns.map((column, at) => clients[at % 4]!.push(note('a', { [column]: 'set' }, 1))),
    );
    expect(await sql(`SELECT data FROM ${name}.sqlitelive_synced`)).toEqual([
      { data: Object.fromEntries(columns.map((column) => [column, 'set'])) },
    ]);
    expect(await sql(`SELECT to_regclass('public.sqlitelive_rows') AS t`)).toEqual([{ t: null }]);
  });

  test('can be made by the SQL of the docs, for a role that may not create them', async () => {
    const { name, open, sql } = await newSchema();
    await sql(`CREATE ROLE ${name} LOGIN; GRANT USAGE ON SCHEMA ${name} TO ${name}`);
    const { handler, errors } = open({ user: name });
    expect(await failureOf(handler(requestOf(FIRST)))).toBe('500 internal');
    expect(errors).toMatchObject([
      { message: expect.stringContaining('docs/sync-server.md'), cause: { code: '42501' } },
    ]);

    const script = /```sql\n(CREATE TABLE[^`]+)```/.exec(DOCS)![1]!;
    expect(script).toBe(SCHEMA);
    await sql(`${script} GRANT SELECT, INSERT, UPDATE, DELETE
      ON sqlitelive_spaces, sqlitelive_commits, sqlitelive_rows TO ${name}`);
    const client = await join(handler);
    await client.push(note('a'));
    await client.push(note('a', { title: 'edited' }, 1));
    expect(await sql('SELECT data FROM sqlitelive_synced')).toEqual([
      { data: { title: 'edited' } },
    ]);

    await sql(/WITH a AS \(DELETE[^`]+/.exec(DOCS)![0], 'team');
    expect(await client.ask()).toMatchObject({ isRestart: true, rows: [] });
  });

  test.each([
    ['none', '', ''],
    ['from when the space was small', 'ANALYZE sqlitelive_rows', ''],
    ['fresh', '', 'ANALYZE sqlitelive_rows'],
  ])('are not scanned when the statistics are %s', async (_, before, after) => {
    const { open, sql } = await newSchema();
    const { handler, pool } = open({ max: 1 });
    await (await join(handler)).push(note('a'));
    const fill = (space: string, from: number, to: number) =>
      sql(`INSERT INTO sqlitelive_rows SELECT sha256(n::text::bytea), ${space}, n, 'notes',
          '["i' || n || '"]', '[${STAMP},0,${STAMP},{"title":"t"},{}]' FROM generate_series(${from}, ${to}) AS n`);
    await fill("coalesce(nullif(n % 20, 0)::text, 'team')", 2, 8_000);
    await sql(before);
    await fill("'team'", 8_001, 20_000);
    await sql(`UPDATE sqlitelive_spaces SET seq = 20000; ${after}`);

    async function rowsReadBy(work: () => Promise<unknown>) {
      const read = async () => {
        await pool.query('SELECT pg_stat_force_next_flush()');
        const { rows } = await pool.query(`SELECT seq_tup_read + idx_tup_fetch AS n
          FROM pg_stat_user_tables WHERE relid = 'sqlitelive_rows'::regclass`);
        return Number(rows[0].n);
      };
      const start = await read();
      await work();
      return (await read()) - start;
    }
    const client = await join(handler);
    for (const cursor of [null, client.first.cursor]) {
      const page = await rowsReadBy(() => client.ask({ cursor }));
      expect(page).toBeGreaterThanOrEqual(2_000);
      expect(page).toBeLessThan(2_100);
    }
    const cursor = client.first.cursor.replace(/^\d+/, '20000');
    expect(await rowsReadBy(() => client.ask({ cursor }))).toBe(0);
    expect(await rowsReadBy(() => client.push(note('a', { n: '1' }, 1), note('b')))).toBeLessThan(
      20,
    );
  });
});

describe('a handler hears of the commit of another', () => {
  const LISTENING = "query LIKE 'LISTEN%' AND state = 'idle'";

  /** The commit comes once the first check for news is over. */
  async function expectWoken(
    reader: ReturnType<Awaited<ReturnType<typeof newSchema>>['open']>,
    writer: Handler,
    meanwhile?: () => Promise<unknown>,
  ) {
    const held = (await join(reader.handler)).ask({ holds: true });
    const { pool, calls } = reader;
    const isAtRest = () => calls.waiting === 1 && pool.idleCount === pool.totalCount;
    await expect.poll(isAtRest).toBe(true);
    await meanwhile?.();
    await expect.poll(isAtRest).toBe(true);
    const id = crypto.randomUUID();
    await (await join(writer)).push(note(id));
    expect(idsIn(await held)).toEqual([id]);
  }

  /** Stores then poll only when the test calls the result. */
  function takeTicks() {
    const spy = vi.spyOn(globalThis, 'setInterval').mockReturnValue(0 as never);
    onTestFinished(() => spy.mockRestore());
    return () => spy.mock.calls.forEach(([tick]) => tick());
  }

  test('by NOTIFY, beside a pool of one, and again after its connection was cut', async () => {
    const { open, connections } = await newSchema();
    const [one, two] = [open({ max: 1 }), open({ max: 1 })];
    const tick = takeTicks();
    const listening = (count: number) => () =>
      expect.poll(() => connections(LISTENING)).toHaveLength(count);
    await expectWoken(one, two.handler, listening(1));
    await expectWoken(two, one.handler, listening(2));
    tick();
    await listening(0)();

    await expectWoken(one, two.handler, async () => {
      await listening(1)();
      const [{ pid }] = await connections(LISTENING, 'pid, pg_terminate_backend(pid)');
      await expect
        .poll(() => (tick(), connections(`${LISTENING} AND pid <> ${pid}`)))
        .toHaveLength(1);
    });
  });

  test('by polling, with listen: false', async () => {
    const { open, connections } = await newSchema();
    await expectWoken(open({}, { listen: false }), open().handler);
    expect(await connections(LISTENING)).toEqual([]);
  });

  test('by polling, where a pooler takes LISTEN and passes nothing on', async () => {
    class Deaf extends pg.Client {
      override emit(event: string, ...rest: unknown[]) {
        return event !== 'notification' && super.emit(event, ...rest);
      }
    }
    const { open } = await newSchema();
    await expectWoken(open({ Client: Deaf }), open().handler);
  });

  test('though a notice and a poll are never answered, as on a dead connection', async () => {
    const { open } = await newSchema();
    const [reader, writer] = [open({}, { listen: false }), open()];
    function hangNext(pool: pg.Pool, word: string) {
      const query = pool.query.bind(pool) as (sql: string, params: unknown[]) => Promise<unknown>;
      const spy = vi.spyOn(pool, 'query').mockImplementation(((sql: string, params: unknown[]) => {
        if (!sql.includes(word)) return query(sql, params);
        spy.mockRestore();
        return new Promise(() => {});
      }) as never);
      return expect.poll(() => vi.isMockFunction(pool.query)).toBe(false);
    }
    await expectWoken(reader, writer.handler, async () => {
      const hangs = [hangNext(reader.pool, 'ANY'), hangNext(writer.pool, 'pg_notify')];
      const elsewhere = await join(serve({ store: writer.store }).handler);
      await Promise.all([...hangs, elsewhere.push(note('a'))]);
    });
  });
});

describe('the pool', () => {
  test('cannot be a Client, and gains no listeners by a store for each request', async () => {
    expect(() => postgresStore(new pg.Client() as never)).toThrow(/A single Client/);
    const pool = (await newSchema()).newPool();
    for (let count = 0; count < 20; count++) postgresStore(pool);
    expect(pool.eventNames().map((name) => pool.listenerCount(name))).toEqual([1, 1]);
  });

  test('is not used up by the writes of one space that is locked', async () => {
    const { open, newPool, connections } = await newSchema();
    const { handler, store, calls } = open({ max: 2 });
    const [client, other] = [await join(handler), await join(serve({ store }).handler)];
    await client.push(note('first'));
    const locker = await newPool().connect();
    onTestFinished(() => locker.release(true));
    await locker.query('BEGIN; SELECT FROM sqlitelive_spaces FOR UPDATE');
    calls.exchanges = 0;
    const pushes = [...'abc'].map((id) => client.post({ rows: [note(id)] }));
    await expect.poll(() => calls.exchanges).toBe(3);
    await expect.poll(() => connections("wait_event_type = 'Lock'")).not.toEqual([]);

    await other.push(note('free'));
    await locker.query('ROLLBACK');
    for (const push of pushes) await replyOf(push);
  });

  test('can be ended while a request is held, which ends that and the listening', async () => {
    const { open, connections } = await newSchema();
    const { handler, pool } = open();
    const held = (await join(handler)).post({ holds: true });
    await expect.poll(() => connections("query LIKE 'LISTEN%'")).toHaveLength(1);
    await pool.end();
    expect(await failureOf(held)).toBe('500 internal');
    await expect.poll(() => connections("query LIKE 'LISTEN%'")).toEqual([]);
  });

  test('may hand over a connection in the moment that it is cut', async () => {
    const { handler, pool } = (await newSchema()).open({ max: 1 });
    const client = await join(handler);
    const connection = await pool.connect();
    const push = client.post({ rows: [note('a')] });
    await expect.poll(() => pool.waitingCount).toBe(1);
    connection.query('SET idle_session_timeout = 1', () => connection.release());
    // The process is busy, so it reads the answer and the farewell together. An error that nothing hears ends it.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
    await push;
    await expect.poll(async () => (await client.post({ rows: [note('a')] })).status).toBe(200);
  });
});

test('the back end reads rows with SQL, and writes them as one more device', async () => {
  const { open, sql } = await newSchema();
  const { handler } = open();
  const [device, backEnd] = [await openDevice(), await openFile(newPath(), NOTES)];
  const [ofDevice, ofBackEnd] = [device, backEnd].map((db) => startSync(db, through(handler)));
  await device.executeScript(`${addNote('a', 'from a device')}; ${addNote('b')}`);
  await ofDevice!.now();
  const query = /`(SELECT key ->> 0[^`]+)`/.exec(DOCS)![1]!;
  expect(await sql(query, 'team')).toContainEqual({ id: 'a', title: 'from a device' });

  await ofBackEnd!.now();
  await backEnd.executeScript(`UPDATE notes SET title = upper(title); DELETE FROM notes WHERE id = 'b';
    ${addNote('c', 'from the back end')}`);
  await expect.poll(() => titles(device)).toEqual(['FROM A DEVICE', 'from the back end']);
  expect(await sql(query, 'team')).toHaveLength(2);
  await Promise.all([ofDevice!.stop(), ofBackEnd!.stop()]);
});

test('with two handlers and 20 clients, and a handler and PostgreSQL killed, no acknowledged write is lost and no row is skipped', async () => {
  const names = Array.from({ length: 20 }, (_, at) => `c${at}`);
  const schema = recording(
    `CREATE TABLE notes (id TEXT PRIMARY KEY NOT NULL, ${names.map((name) => `${name} INTEGER`)});
    INSERT INTO notes (id) VALUES ('shared')`,
    'notes',
  );
  const { url, sql } = await newSchema();
  const startHandler = await buildHandlerProgram();
  const handlers = await Promise.all([startHandler(url), startHandler(url)]);

  // Each client adds rows, and counts them in its column of one row that all share. A client mends
  // what a server has lost, so the end would not tell. The replies and the store are checked on the way.
  const acknowledged = { ids: new Set<string>(), counts: new Map<string, number>(), pushes: 0 };
  const faults: string[] = [];
  const run = { requests: 0, failures: 0, isCalm: true, isCutOff: false, isOver: false };
  const countsIn = (row: Row) =>
    Object.entries<string>(row[2][3] as never).map(
      ([name, cell]) => [name, +cell.slice(1)] as const,
    );

  async function watchedFetch(_: string, init: RequestInit) {
    if (run.isCutOff) throw new TypeError('Cut off');
    const known = new Map(acknowledged.counts);
    const response = await fetch(handlers[run.requests++ % 2]!.url, init);
    if (!response.ok) {
      if (run.isCalm) faults.push(`Status ${response.status}, with nothing killed`);
      run.failures++;
      return response;
    }
    const reply = (await response.json()) as Reply;
    if (reply.isRestart) faults.push('A cursor was unknown');
    for (const id of idsIn(reply)) acknowledged.ids.add(id);
    const shared = reply.rows[idsIn(reply).indexOf('shared')];
    for (const [name, count] of shared ? countsIn(shared) : []) {
      if (count < (known.get(name) ?? 0)) faults.push(`${name} went back to ${count}`);
      acknowledged.counts.set(name, Math.max(count, acknowledged.counts.get(name) ?? 0));
    }
    if (JSON.parse(init.body as string).rows.length > 0) acknowledged.pushes++;
    return Response.json(reply);
  }

  async function expectStored() {
    const [ids, counts] = [[...acknowledged.ids], [...acknowledged.counts]];
    const rows = await sql('SELECT key ->> 0 AS id, data FROM sqlitelive_synced');
    const stored = new Map(rows.map(({ id, data }) => [id, data]));
    expect(ids.filter((id) => !stored.has(id))).toEqual([]);
    expect(counts.filter(([name, count]) => stored.get('shared')[name] < count)).toEqual([]);
    expect(faults).toEqual([]);
    return stored;
  }

  async function workOn() {
    const goal = acknowledged.pushes + rounds(25, 100);
    await expect.poll(() => acknowledged.pushes).toBeGreaterThan(goal);
  }

  const devices = await Promise.all(names.map(() => openDevice(schema)));
  const syncs = devices.map((db) => startSync(db, { url: handlers[0].url, fetch: watchedFetch }));
  const written = names.map(async (name, at) => {
    let count = 0;
    while (!run.isOver) {
      await devices[at]!.executeScript(`INSERT INTO notes (id) VALUES ('${name} ${++count}');
        UPDATE notes SET ${name} = ${count} WHERE id = 'shared'`);
      while (!run.isOver && (await syncs[at]!.now().catch(() => true))) await sleep(200);
    }
    return count;
  });
  onTestFinished(async () => {
    run.isOver = true;
    await Promise.all([...syncs.map((sync) => sync.stop()), ...written]);
  });

  await workOn();
  run.isCalm = false;
  await handlers[0].kill();
  await expectStored();
  handlers[0] = await startHandler(url);
  await workOn();

  const { failures } = run;
  await postgres.kill();
  await expect.poll(() => run.failures).toBeGreaterThan(failures + 10);
  run.isCutOff = true;
  await postgres.restart();
  await expectStored();
  run.isCutOff = false;
  await workOn();

  run.isOver = true;
  const counts = await Promise.all(written);
  for (let pass = 0; pass < 2; pass++)
    await Promise.all(syncs.map((sync) => expect.poll(() => sync.now()).toBeUndefined()));
  const stored = await expectStored();
  expect(stored.size).toBe(counts.reduce((sum, count) => sum + count, 1));
  const shared = Object.fromEntries(names.map((name, at) => [name, counts[at]]));
  expect(stored.get('shared')).toEqual(shared);
  for (const db of devices) {
    expect(await db.queryOne('SELECT count(*) AS n FROM notes')).toEqual({ n: stored.size });
    expect(await db.queryOne("SELECT * FROM notes WHERE id = 'shared'")).toMatchObject(shared);
  }
  expect(handlers.map((handler) => handler.isAlive())).toEqual([true, true]);
});
