// @vitest-environment jsdom

import { exportCsv, importCsv } from 'react-live-sqlite/csv';
import { expect, test } from 'vitest';
import { openMemory } from '../support/targets.js';

test("jsdom's files import, and so does an export made there", async () => {
  const db = await openMemory();
  await importCsv(db, 't', new File(['name;price\nZoë;1,5\n'], 'prices.csv'));
  await importCsv(db, 'copy', await exportCsv(db, 'SELECT * FROM t'));
  expect(await db.query('SELECT * FROM copy')).toEqual([{ name: 'Zoë', price: 1.5 }]);
});
