import type { Row } from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { rounds } from '../support/effort.js';
import { hasOutsideFiles, readOutsideFile } from '../support/outside-files.js';
import { Browser, column, open } from './support/browser.js';
import { serveSite } from './support/site.js';

const site = serveSite();

test('fast reloads all open, with every write that was acknowledged', async () => {
  const options = { name: 'reloaded', migrations: ['CREATE TABLE t (n)'] };
  const page = await (await Browser.launch(site)).tab();
  const logged: string[] = [];
  page.on('console', (message) => logged.push(message.text()));
  for (let n = 0; n < rounds(6, 50); n++) {
    await open(page, options);
    expect(await column(page, 'SELECT count(*) FROM t')).toEqual([n]);
    await page.evaluate(() => db.execute('INSERT INTO t VALUES (1)'));
    await page.reload();
    if (n % 5 > 0) continue;
    // Some pages go before their database has opened.
    await page.evaluate((given) => void lib.openDatabase(given), options);
    await page.reload();
  }
  expect(logged).toEqual([]);
});

test.skipIf(!hasOutsideFiles)(
  'a live join over the Chinook dump follows an insert, and a reload',
  async () => {
    const page = await (await Browser.launch(site)).tab({ name: 'chinook' });
    await page.evaluate(
      (dump) => db.executeScript(dump),
      readOutsideFile('data/chinook.sql').toString(),
    );
    const topArtists = (write: string) =>
      page.evaluate(async (statement) => {
        const seen: (Row | undefined)[] = [];
        db.watch(
          `SELECT Artist.Name AS artist, count(*) AS tracks
         FROM Artist JOIN Album USING (ArtistId) JOIN Track USING (AlbumId)
         GROUP BY ArtistId ORDER BY tracks DESC`,
          ([top]) => seen.push(top),
        );
        await db.execute(statement);
        return seen;
      }, write);

    expect(
      await topArtists(`INSERT INTO Track (Name, AlbumId, MediaTypeId, Milliseconds, UnitPrice)
      SELECT 'New', min(AlbumId), 1, 1, 1 FROM Album JOIN Artist USING (ArtistId) WHERE Name = 'Iron Maiden'`),
    ).toEqual([
      { artist: 'Iron Maiden', tracks: 213 },
      { artist: 'Iron Maiden', tracks: 214 },
    ]);
    await page.reload();
    await open(page, { name: 'chinook' });
    expect(await topArtists('SELECT 1')).toEqual([{ artist: 'Iron Maiden', tracks: 214 }]);
  },
);
