import { expect, test } from 'vitest';
import { column, expectCode, numbers } from '../support/results.js';
import { describeEachTarget } from '../support/targets.js';
import { watching } from '../support/watching.js';

const migrations = [
  `CREATE TABLE t (id INTEGER PRIMARY KEY); ${numbers(10_000)} INSERT INTO t SELECT i FROM n`,
];

describeEachTarget('iterate', (open) => {
  test('it reads one snapshot, while the loop watches, writes and drops the table', async () => {
    const db = await open({ migrations });
    let sum = 0;
    for await (const { id } of db.iterate<{ id: number }>('SELECT id FROM t WHERE id > ?', [0])) {
      sum += id;
      if (id === 1) await watching(db, 'SELECT count(*) FROM t');
      if (id === 4_500) await db.execute('UPDATE t SET id = id + 100000');
      if (id === 4_501) await db.execute('DROP TABLE t');
    }
    expect(sum).toBe((10_000 * 10_001) / 2);
  });

  test('it reads no further than the loop goes', async () => {
    const db = await open({ migrations });
    const endless =
      'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n';
    for await (const { i } of db.iterate(endless)) if (i === 5_000) break;
    await db.execute('DELETE FROM t');
    expect(await column(db, 'SELECT count(*) FROM t')).toEqual([0]);
  });

  test('it refuses a write, and tells an error where it happens', async () => {
    const db = await open({ migrations });
    await expectCode(db.iterate('DELETE FROM t RETURNING id').next(), 'WRITE_IN_QUERY');
    const rows = db.iterate(`SELECT json(iif(id < 9000, '1', '{')) FROM t`);
    await rows.next();
    await db.execute('DELETE FROM t');
    const readOn = async () => {
      for await (const row of rows) expect(Object.values(row)).toEqual(['1']);
    };
    await expectCode(readOn(), 'SQLITE_ERROR', /malformed JSON/);
  });
});
