import { expect, test } from 'vitest';
import { rounds } from '../support/effort.js';
import { Browser, column, execute } from './support/browser.js';
import { serveSite } from './support/site.js';

const site = serveSite();
const options = {
  name: 'large',
  storage: 'opfs' as const,
  statementTimeoutMs: 1e9,
  migrations: [
    'CREATE TABLE t (id INTEGER PRIMARY KEY, n, body); CREATE TABLE u (id INTEGER PRIMARY KEY, n, body)',
  ],
};
/** Of a kilobyte each. */
const fill = (rows: number) =>
  `WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c WHERE i < ${rows})
   INSERT INTO t SELECT i, 0, printf('%.990c%d', 'x', i) FROM c`;

test('the heap does not grow with a write', { timeout: 1_800_000 }, async () => {
  const rows = rounds(64_000, 640_000);
  const page = await (await Browser.launch(site)).tab(options);
  await page.evaluate(() => {
    for (const table of ['t', 'u']) db.watch(`SELECT * FROM ${table} WHERE id = 1`, () => {});
  });
  const copy = 'INSERT INTO u SELECT id, n, body FROM t';
  for (const write of [fill(rows), 'UPDATE t SET n = n + 1', copy, 'DELETE FROM u', 'VACUUM']) {
    expect(await execute(page, write)).toBe('ok');
    const { heapBytes } = await page.evaluate(() => db.stats());
    expect(heapBytes, write).toBeLessThan(48 * 2 ** 20);
  }
  // Its last row fails, so all the others come back from the journal.
  const failing = `UPDATE t SET n = iif(id < ${rows}, 5, json(body))`;
  expect(await execute(page, failing)).toBe('SQLITE_ERROR');
  const whole = "SELECT count(*) FROM t WHERE n = 1 AND body = printf('%.990c%d', 'x', id)";
  expect(await column(page, whole)).toEqual([rows]);
});

test('a large sort works on a full disk, and gives its room back on another', async () => {
  const browser = await Browser.launch(site);
  const page = await browser.tab(options);
  await execute(page, fill(40_000));
  const sorted =
    'SELECT count(DISTINCT body) FROM (SELECT body FROM t ORDER BY body DESC LIMIT -1 OFFSET 1)';
  const storedBytes = () =>
    page.evaluate(async () => {
      const sizeOf = async (entry: FileSystemHandle): Promise<number> => {
        if (entry instanceof FileSystemFileHandle) return (await entry.getFile()).size;
        let size = 0;
        for await (const inner of (entry as FileSystemDirectoryHandle).values())
          size += await sizeOf(inner);
        return size;
      };
      return sizeOf(await navigator.storage.getDirectory());
    });
  const before = await storedBytes();
  expect(await column(page, sorted)).toEqual([39_999]);
  expect(await storedBytes()).toBe(before);

  await page.close();
  await browser.setQuota(before);
  expect(await column(await browser.tab(options), sorted)).toEqual([39_999]);
});
