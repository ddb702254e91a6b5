import { expect, test } from 'vitest';
import { numbers } from '../support/results.js';
import { Browser, column, crash } from './support/browser.js';
import { serveSite } from './support/site.js';
import { storagesToKill } from './support/storages-to-kill.js';

const site = serveSite();
const ROWS = 10_000;
const migrations = [
  `CREATE TABLE t (n, filler); ${numbers(ROWS)} INSERT INTO t SELECT 0, randomblob(2000) FROM n`,
  'UPDATE t SET n = n + 1 WHERE rowid = 1; VACUUM',
];

test.each(storagesToKill())(
  "on %s, a tab that dies around a migration's VACUUM leaves the migration applied once",
  async (_, stored) => {
    const options = { name: 'vacuumed', ...stored, migrations };
    const browser = await Browser.launch(site);
    const dying = await browser.tab({ ...options, migrations: migrations.slice(0, 1) });
    await dying.evaluate(async ({ migrations: [first, second], ...rest }) => {
      await db.close();
      await new Promise((committing) => {
        lib.openDatabase({
          ...rest,
          migrations: [
            first!,
            (tx) => tx.executeScript(second!).then(() => setTimeout(committing, 50)),
          ],
        });
      });
    }, options);
    await crash(dying);

    const page = await browser.tab(options);
    expect(await column(page, `SELECT sum(n) || ' of ' || count(*) FROM t`)).toEqual([
      `1 of ${ROWS}`,
    ]);
    expect(await column(page, 'PRAGMA integrity_check')).toEqual(['ok']);
  },
);
