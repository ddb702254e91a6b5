import { deleteDatabase, type Database } from 'react-live-sqlite/core';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { peekRecord } from '../../src/contract/stored/site-database.js';
import { storageIdOf } from '../../src/contract/stored/storage-id.js';
import { isThorough } from '../support/effort.js';
import { PATIENCE_MS } from '../support/patience.js';
import { column, expectCode } from '../support/results.js';
import { CHANGES, KEY, OTHER_KEY, outcomeOf, refusalBy, under } from '../support/secrets.js';
import { isWordStored } from '../support/stored-data.js';
import { openForTest, openReady, uniqueName } from '../support/targets.js';
import { watchedWorkers } from '../support/watched-workers.js';
import { watching } from '../support/watching.js';

const migrations = ['CREATE TABLE t (v)'];
const add = (db: Database, v: string) => db.execute('INSERT INTO t VALUES (?)', [v]);
const values = (db: Database) => column(db, 'SELECT v FROM t');
/** The releases without encryption refuse any but 1. */
const formatOf = async (name: string) => (await peekRecord(await storageIdOf(name)))!.format;

// Each open that fails is logged.
beforeEach(() => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  return () => logged.mockRestore();
});

describe.each(['opfs', 'indexeddb'] as const)('on %s', (storage) => {
  const newDatabase = () => ({ name: uniqueName(), storage, migrations });
  const roles = isThorough ? ['leader', 'follower'] : [storage === 'opfs' ? 'follower' : 'leader'];

  describe.each(CHANGES)('$change', ({ from, to }) => {
    test.each(roles)('by a %s keeps its calls going, and shuts the others out', async (role) => {
      const options = newDatabase();
      const open = () => openReady({ ...options, ...under(from) });
      const clients = [await open(), await open()];
      const [db, other] = (role === 'leader' ? clients : clients.reverse()) as [Database, Database];
      const live = await watching(db, `SELECT group_concat(v) AS v FROM t WHERE v != 'other'`);
      const otherLive = await watching(other, 'SELECT v FROM t');
      let acknowledged = 0;
      const writing = (async () => {
        for (; ; acknowledged++) await add(other, 'other');
      })();

      const [refusal] = await Promise.all([
        outcomeOf(writing),
        add(db, 'before'),
        db.changeEncryption(to),
        add(db, 'after'),
        db.transaction((tx) => add(tx as Database, 'last')),
      ]);
      expect([live.now, live.errors]).toEqual([[{ v: 'before,after,last' }], []]);
      expect(db.getStatus()).toMatchObject({ state: 'ready', error: undefined });
      expect(other.getStatus()).toMatchObject({ state: 'failed', error: { code: refusalBy(to) } });
      expect(otherLive.errors).toMatchObject([{ code: refusalBy(to) }]);
      expect(JSON.stringify(otherLive.results)).not.toContain('after');
      expect(refusal).toBeOneOf([refusalBy(to), 'OUTCOME_UNKNOWN']);
      expect(await column(db, `SELECT count(*) FROM t WHERE v = 'other'`)).toEqual([acknowledged]);

      await db.close();
      expect(await isWordStored(options.name, 'before')).toBe(to === null);
      expect(await formatOf(options.name)).toBe(to ? 2 : 1);
      await expectCode(open(), refusalBy(to));
      expect(await values(await openReady({ ...options, ...under(to) }))).toContain('last');
    });

    /** The worker that makes the change is the client's second, and the third is to finish it. */
    async function dieAt(diesAt: number, isBroken: boolean) {
      const options = newDatabase();
      const worker = watchedWorkers({}, { diesAt }, { isBroken }, {});
      const db = await openReady({ ...options, ...under(from), worker });
      await add(db, 'kept'.repeat(10_000));
      const outcome = await outcomeOf(db.changeEncryption(to));
      return { options, db, outcome, hasDied: worker.sightings.has('death') };
    }
    const WHOLE = `SELECT length(v) || integrity_check FROM t, pragma_integrity_check`;

    test.runIf(isThorough || !from)('is finished by the next worker if one dies', async () => {
      const { options, db, outcome, hasDied } = await dieAt(storage === 'opfs' ? 3 : 1, false);
      expect([outcome, hasDied, await column(db, WHOLE)]).toEqual(['ok', true, ['40000ok']]);
      await expectCode(openReady({ ...options, ...under(from) }), refusalBy(to));
    });

    test.runIf(isThorough)(
      'that is cut off at any step leaves it whole, under exactly one of the secrets',
      { timeout: 10 * PATIENCE_MS },
      async () => {
        for (let step = 1; ; step++) {
          const { options, db, outcome, hasDied } = await dieAt(step, true);
          await db.close();
          expect(outcome).toBe(hasDied ? 'OUTCOME_UNKNOWN' : 'ok');
          const format = await formatOf(options.name);
          const opening = [];
          for (const secret of [from, to]) {
            const again = openForTest({ ...options, ...under(secret) });
            if ((await outcomeOf(again.ready)) === 'ok') {
              expect(await column(again, WHOLE)).toEqual(['40000ok']);
              opening.push(secret);
            }
            await again.close();
          }
          expect(opening, `step ${step}`).toHaveLength(1);
          if (opening[0]) expect(format).toBe(2);
          expect(await formatOf(options.name)).toBe(opening[0] ? 2 : 1);
          expect(await isWordStored(options.name, 'keptkept')).toBe(!opening[0]);
          if (!hasDied) return expect([step > 1, ...opening]).toEqual([true, to]);
        }
      },
    );
  });

  test('two changes by one client are made in turn', async () => {
    const options = newDatabase();
    const db = await openReady(options);
    await Promise.all([db.changeEncryption(KEY), add(db, 'a'), db.changeEncryption(OTHER_KEY)]);
    await expectCode(openReady({ ...options, ...under(KEY) }), 'WRONG_KEY');
    expect(await values(await openReady({ ...options, ...under(OTHER_KEY) }))).toEqual(['a']);
  });

  test('of two changes by two clients, one is made and the other is refused', async () => {
    const options = newDatabase();
    const secrets = [KEY, OTHER_KEY];
    const clients = [await openReady(options), await openReady(options)];
    await add(clients[0]!, 'a');
    const outcomes = await Promise.all(
      clients.map((db, at) => outcomeOf(db.changeEncryption(secrets[at]!))),
    );
    expect(outcomes.toSorted()).toEqual(['WRONG_KEY', 'ok']);
    const made = secrets[outcomes.indexOf('ok')]!;
    expect(await values(await openReady({ ...options, ...under(made) }))).toEqual(['a']);
  });

  test('a deletion during a change leaves nothing', async () => {
    const options = newDatabase();
    let deleting: Promise<void> | undefined;
    const [create, started] = [watchedWorkers({}), [] as Worker[]];
    const worker = () => {
      if (started.push(create()) === 2) deleting = deleteDatabase(options.name);
      return started.at(-1)!;
    };
    const db = await openReady({ ...options, worker });
    await add(db, 'gone');
    expect(await outcomeOf(db.changeEncryption(KEY))).toBeOneOf(['ok', 'DATABASE_DELETED']);
    await deleting;
    await expectCode(values(db), 'DATABASE_DELETED');
    expect(await values(await openReady(options))).toEqual([]);
  });
});

test('close waits for a change', async () => {
  const options = { name: uniqueName(), migrations };
  const db = await openReady(options);
  await Promise.all([add(db, 'a'), db.changeEncryption(KEY), db.close()]);
  expect(await values(await openReady({ ...options, ...under(KEY) }))).toEqual(['a']);
});
