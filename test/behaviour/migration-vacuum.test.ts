import type { Migration } from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { fileOf } from '../support/files.js';
import { column, expectCode } from '../support/results.js';
import { describeEachTarget } from '../support/targets.js';

const filled = `CREATE TABLE cache AS SELECT zeroblob(300000) AS a;
  CREATE TABLE kept (a); INSERT INTO kept VALUES (1);`;
const STATE = `SELECT a, user_version AS version, freelist_count < 5 AS isCompact
  FROM kept, pragma_user_version, pragma_freelist_count`;
const compacted = [{ a: 1, version: 2, isCompact: 1 }];

const forms: Record<string, Migration> = {
  last: 'DROP TABLE cache;\nANALYZE;\nVACUUM;',
  'with comments': 'BEGIN; DROP TABLE cache; COMMIT; /* Now */ vacuum "main" -- turn it into less',
  'in the middle': 'CREATE TABLE more (a); VACUUM; DROP TABLE cache',
  'in a function': async (tx) => {
    await tx.execute('DROP TABLE cache');
    await tx.execute('Vacuum');
  },
};

describeEachTarget('VACUUM in a migration', (open) => {
  test.each(Object.entries(forms))('runs after the commit: %s', async (_, migration) => {
    const db = await open({ migrations: [filled, migration] });
    expect(await db.query(STATE)).toEqual(compacted);
  });

  test('runs alone, on an imported file too, and applies auto_vacuum', async () => {
    const old = `${filled} DROP TABLE cache;`;
    const db = await open({ migrations: [old, 'PRAGMA auto_vacuum = INCREMENTAL; VACUUM'] });
    expect(await db.query(STATE)).toEqual(compacted);
    await db.import(await fileOf(`${old} PRAGMA user_version = 1`));
    expect(await db.query(STATE)).toEqual(compacted);
    expect(await column(db, 'PRAGMA auto_vacuum')).toEqual([2]);
    const later = db.transaction((tx) => tx.execute('VACUUM'));
    await expectCode(later, 'STATEMENT_REFUSED', /^VACUUM/);
  });

  test('that fails leaves the migration applied, and the database open', async () => {
    const unknownCollation = `CREATE TABLE odd (a COLLATE NOCASE UNIQUE); PRAGMA writable_schema = ON;
      UPDATE sqlite_schema SET sql = replace(sql, 'NOCASE', 'unicase')`;
    const db = await open({ migrations: [filled + unknownCollation, forms['in a function']!] });
    expect(await db.query(STATE)).toEqual([{ a: 1, version: 2, isCompact: 0 }]);
    expect((await db.execute('INSERT INTO kept VALUES (2)')).changes).toBe(1);
  });
});
