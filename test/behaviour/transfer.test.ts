import { dumpSql, type ImportOptions, type Progress } from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { bytesOf, contentsOf, fileOf } from '../support/files.js';
import { column, deferred, expectCode, numbers } from '../support/results.js';
import { describeEachTarget, openMemory } from '../support/targets.js';
import { changesOf, watching } from '../support/watching.js';

const table = 'CREATE TABLE t (id INTEGER PRIMARY KEY, v)';
const migrations = [`${table}; INSERT INTO t (v) VALUES ('old')`];
const newer = `${table}; INSERT INTO t (v) VALUES ('new'); PRAGMA user_version = 1;`;
const large = `CREATE TABLE big AS ${numbers(2_500)} SELECT randomblob(4000) FROM n;`;

describeEachTarget('export and import', (open) => {
  test('an export has every write made before it, and nothing of ours, in each form', async () => {
    const db = await open({ migrations });
    await db.batch(Array.from({ length: 60 }, (_, i) => `CREATE TABLE t${i} (${'v'.repeat(200)})`));
    await watching(db, 'SELECT * FROM t');
    void db.execute(`INSERT INTO t (v) VALUES ('unawaited')`);
    const files = [
      db.export(),
      db.export({ gzip: true }),
      dumpSql(db),
      dumpSql(db, { gzip: true }),
    ];
    const expected = await contentsOf(db);
    await db.execute('DELETE FROM t');
    const copy = await openMemory();
    for (const file of await Promise.all(files)) {
      expect(await file.text()).not.toContain('sqlitelive');
      await copy.import(file);
      expect(await contentsOf(copy)).toEqual(expected);
    }
    expect(expected.rows[0]).toHaveLength(2);
  });

  test('an import reaches live queries and listeners, which go on working', async () => {
    const db = await open({ migrations });
    const live = await watching(db, 'SELECT v FROM t');
    const reports = changesOf(db, ['t']);
    await db.import(await fileOf(`${newer} CREATE TABLE child (id REFERENCES t)`));
    expect([live.now, reports]).toEqual([[{ v: 'new' }], [['t']]]);
    await db.execute(`UPDATE t SET v = 'edited'`);
    expect(live.now).toEqual([{ v: 'edited' }]);
    await expectCode(db.execute('INSERT INTO child VALUES (9)'), 'SQLITE_CONSTRAINT_FOREIGNKEY');

    await db.import(
      new Blob(['CREATE TABLE u (v); CREATE VIEW t AS SELECT v FROM u; PRAGMA user_version = 1;']),
    );
    await db.execute(`INSERT INTO u VALUES ('through a view')`);
    expect(live.now).toEqual([{ v: 'through a view' }]);
    await db.import(new Blob([newer]));
    expect(live.now).toEqual([{ v: 'new' }]);
  });

  test('an older file is migrated and checked before anything sees it', async () => {
    const db = await open({ migrations: [...migrations, 'ALTER TABLE t ADD w DEFAULT 7'] });
    const live = await watching(db, 'SELECT v, w FROM t');
    const file = await fileOf(newer);
    const refusal = new Error('Not this one.');
    await expect(db.import(file, { check: () => Promise.reject(refusal) })).rejects.toBe(refusal);
    await expectCode(db.import(file, { check: () => false }), 'INVALID_FILE', /check/);
    const isOurs: ImportOptions['check'] = (tx, { userVersion }) =>
      userVersion > 0 && tx.queryOne('SELECT 1 FROM t WHERE id = 2');
    for (const other of [file, await fileOf('CREATE TABLE songs (v)')])
      await expectCode(db.import(other, { check: isOurs }), 'INVALID_FILE');
    await expectCode(db.import(await fileOf(table)), 'MIGRATION_FAILED', /user_version/);
    await expectCode(db.import(await fileOf('PRAGMA user_version = 3')), 'DATABASE_TOO_NEW');
    await expectCode(db.import(file.slice(0, -100)), 'INVALID_FILE', /truncated/);
    await db.import(file, { check: async (tx) => (await tx.queryOne('SELECT w FROM t'))?.w === 7 });
    expect(live.results).toEqual([[{ v: 'old', w: 7 }], [{ v: 'new', w: 7 }]]);
    expect(await column(db, 'PRAGMA user_version')).toEqual([2]);
  });

  test('it keeps its place among transactions, loops and writes', async () => {
    const db = await open({ migrations });
    await db.execute(`${numbers(9_999)} INSERT INTO t (v) SELECT 'old' FROM n`);
    const file = await fileOf(newer);
    const loop = db.iterate('SELECT v FROM t');
    const seen = [(await loop.next()).value];
    const gate = deferred();
    const calls = [
      db.transaction((tx) => gate.promise.then(() => tx.execute(`UPDATE t SET v = 'before'`))),
      db.import(file),
      db.execute(`INSERT INTO t (v) VALUES ('after')`),
    ];
    gate.resolve();
    await Promise.all(calls);
    expect(await column(db, 'SELECT v FROM t')).toEqual(['new', 'after']);
    for await (const row of loop) seen.push(row);
    expect(seen).toEqual(Array(10_000).fill({ v: 'old' }));
  });

  test('both tell their progress, and change nothing when they are stopped', async () => {
    const db = await open({ migrations });
    const file = await fileOf(newer + large);
    const stopIn = (phase: Progress['phase']) => {
      const control = new AbortController();
      const onProgress = (progress: Progress) => progress.phase === phase && control.abort();
      return { signal: control.signal, onProgress };
    };
    await expectCode(db.import(new Response(file), stopIn('download')), 'ABORTED');
    await expectCode(db.import(file, stopIn('read')), 'ABORTED');
    await expectCode(db.import(file, stopIn('check')), 'ABORTED');
    expect(await column(db, 'SELECT v FROM t')).toEqual(['old']);

    const read: number[] = [];
    await db.import(file, {
      onProgress: (p) => p.phase === 'read' && read.push(p.loaded / p.total!),
    });
    expect(read.length).toBeGreaterThan(2);
    expect([read, read.at(-1)]).toEqual([read.toSorted(), 1]);

    await expectCode(db.export(stopIn('write')), 'ABORTED');
    await expectCode(dumpSql(db, { gzip: true, ...stopIn('write') }), 'ABORTED');
    let last;
    const { size } = await db.export({ onProgress: (progress) => (last = progress) });
    expect(last).toEqual({ phase: 'write', loaded: size, total: size });
    await db.execute('DROP TABLE big');
  });

  test('a seed comes before the migrations, whatever kind of source it is', async () => {
    const bytes = await bytesOf(await fileOf(newer));
    const steps = [...migrations, `UPDATE t SET v = v || ', migrated'`];
    const db = await open({ migrations: steps, seed: () => new Blob([bytes]).stream() });
    expect(await column(db, 'SELECT v FROM t')).toEqual(['new, migrated']);
  });
});
