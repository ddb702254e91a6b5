import { expect, test } from 'vitest';
import { ENCRYPTED, openReady, uniqueName } from '../support/targets.js';

test('on IndexedDB, a VACUUM to pages smaller than the sealed ones keeps every row', async () => {
  const options = { name: uniqueName(), storage: 'indexeddb' as const, ...ENCRYPTED };
  const db = await openReady(options);
  await db.execute('CREATE TABLE notes (body TEXT)');
  await db.executeMany('INSERT INTO notes VALUES (?)', Array(40).fill(['x'.repeat(2_000)]));
  await db.execute('PRAGMA page_size = 1024');
  await db.execute('VACUUM');
  await db.execute("INSERT INTO notes VALUES ('y')");
  await db.close();
  const again = await openReady(options);
  expect(await again.query('PRAGMA page_size')).toEqual([{ page_size: 1_024 }]);
  expect(await again.query('SELECT sum(length(body)) AS n FROM notes')).toEqual([{ n: 80_001 }]);
});

test("on OPFS, where a write can be torn, an import's migration keeps the sealed size", async () => {
  const migrations = ['CREATE TABLE notes (body TEXT)', 'PRAGMA page_size = 1024; VACUUM'];
  const db = await openReady({ name: uniqueName(), storage: 'opfs', migrations, ...ENCRYPTED });
  const dump = `${migrations[0]}; INSERT INTO notes VALUES ('a'); PRAGMA user_version = 1;`;
  await db.import(new Blob([dump]));
  expect(await db.query('SELECT * FROM notes, pragma_page_size')).toEqual([
    { body: 'a', page_size: 8_192 },
  ]);
});
