import { dumpSql, sql } from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { column, expectCode } from '../support/results.js';
import { openMemory, openReady, uniqueName } from '../support/targets.js';
import { watching } from '../support/watching.js';
import workerUrl from './custom.worker.ts?worker&url';

const worker = (name?: string) => new Worker(workerUrl, { type: 'module', name });

test('functions, aggregates and collations take and give every kind of value', async () => {
  const db = await openMemory({ worker });
  for (const value of [
    null,
    1,
    2 ** 40,
    0.5,
    2n ** 62n,
    '',
    'é\0😀',
    'x'.repeat(1e5),
    new Uint8Array(),
    new Uint8Array([0, 1]),
  ]) {
    expect(await column(db, sql`SELECT same(${value})`)).toEqual([value]);
  }
  await db.executeScript(
    `CREATE TABLE t (k, n, v); INSERT INTO t VALUES (1, 2, 'ccc'), (1, 3, 'a'), (2, 5, 'bb')`,
  );
  expect(await db.query('SELECT product(n) AS p, listed(v) AS l FROM t GROUP BY k')).toEqual([
    { p: 6, l: 'ccc,a' },
    { p: 5, l: 'bb' },
  ]);
  expect(await column(db, 'SELECT product(n) FROM t WHERE 0')).toEqual([1]);
  expect(await column(db, 'SELECT v FROM t ORDER BY v COLLATE by_length DESC')).toEqual([
    'ccc',
    'bb',
    'a',
  ]);
  expect(await column(db, `SELECT 'a' REGEXP 'b'`)).toEqual(['mine']);
});

test.each(['memory', 'opfs'] as const)(
  'one that throws fails its statement, and nothing else (%s)',
  async (storage) => {
    const db = await openReady({
      name: uniqueName(),
      storage,
      worker,
      migrations: [
        `CREATE TABLE t (v UNIQUE COLLATE by_length); INSERT INTO t VALUES ('a'), ('bb');
     CREATE TABLE u (v); INSERT INTO u VALUES ('a'), ('bad')`,
      ],
    });
    const failing = {
      [`INSERT INTO t VALUES ('four'), (picky('bad'))`]: /picky\(\) failed: Not bad/,
      [`REPLACE INTO t VALUES ('four'), ('bad')`]: /collation by_length failed/,
      [`UPDATE OR IGNORE t SET v = 'bad'`]: /collation by_length failed/,
      [`DELETE FROM t WHERE v = 'bad'`]: /collation by_length failed/,
      'CREATE INDEX i ON u (v COLLATE by_length)': /collation by_length failed/,
      'SELECT v FROM u ORDER BY v COLLATE by_length': /collation by_length failed/,
      'SELECT product(0)': /product\(\) failed/,
      'SELECT later()': /promise/,
      'SELECT mute()': /mute\(\) failed/,
      'SELECT endless()': /endless\(\) failed/,
      'CREATE INDEX i ON u (same(v))': /non-deterministic/,
    };
    await Promise.all(
      Object.entries(failing).flatMap(([statement, cause]) => [
        expectCode(db.execute(statement), 'SQLITE_ERROR', cause),
        db.execute(`INSERT INTO u VALUES ('neighbour')`),
      ]),
    );
    expect(await column(db, 'SELECT v FROM t')).toEqual(['a', 'bb']);
    expect(
      await db.queryOne('SELECT count(*) AS n, integrity_check FROM u, pragma_integrity_check'),
    ).toEqual({ n: 13, integrity_check: 'ok' });
    const { message } = await expectCode(db.query(sql`SELECT picky(${'bad'})`), 'SQLITE_ERROR');
    expect(message).not.toContain('bad');
  },
);

test('a schema that uses them outlives a handover and an import', async () => {
  const options = {
    name: uniqueName(),
    worker,
    migrations: ['CREATE TABLE t (v, loud AS (shout(v))); CREATE INDEX i ON t (shout(v))'],
  };
  const [leader, follower] = [await openReady(options), await openReady(options)];
  const live = await watching(follower, `SELECT loud FROM t INDEXED BY i WHERE shout(v) = 'A'`);
  await leader.close();
  await follower.execute(`INSERT INTO t VALUES ('a')`);
  await follower.import(await dumpSql(follower));
  await follower.execute(`INSERT INTO t VALUES ('A')`);
  expect(live.now).toEqual([{ loud: 'A' }, { loud: 'A' }]);
  await expectCode((await openMemory()).import(await follower.export()), 'INVALID_FILE', /shout/);
});

test('a name that the library needs fails the open', async () => {
  await expectCode(
    openMemory({ worker: () => worker('misnamed') }),
    'INVALID_ARGUMENT',
    /sqlitelive_note/,
  );
});
