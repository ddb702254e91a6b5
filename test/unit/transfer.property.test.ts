import fc from 'fast-check';
import { dumpSql, sql, type Database } from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { rounds } from '../support/effort.js';
import { bytesOf, contentsOf } from '../support/files.js';
import { runShell, shellDigest } from '../support/sqlite-shell.js';
import { openMemory } from '../support/targets.js';

const awkward = fc.constantFrom(...`'";\n\r\0\x1a\\ .-/*é😀\ufeff\ufffd`, ';\n', '\r\n', '\ngo\n');
const value = fc.oneof(
  fc.constant(null),
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  fc.double({ noNaN: true }),
  fc.integer().map((cents) => cents / 100),
  fc.string({ unit: awkward }),
  fc.string({ unit: 'binary' }),
  fc.uint8Array(),
);
const name = fc.string({ unit: fc.constantFrom(...`ab '";.[]é-\n`), minLength: 1, maxLength: 4 });

/** Each takes three values a row. */
const SHAPES = [
  'TABLE %t (a, b TEXT, c REAL)',
  'TABLE %t (id INTEGER PRIMARY KEY AUTOINCREMENT, a, b NUMERIC, c BLOB)',
  'TABLE %t (a UNIQUE, kind AS (typeof(a)) STORED, b, size AS (typeof(b)), c)',
  'TABLE %t (a PRIMARY KEY, b, c) WITHOUT ROWID',
  'TABLE %t (a ANY, b ANY, c ANY, rowid TEXT) STRICT',
  'VIRTUAL TABLE %t USING fts5(a UNINDEXED, b, c UNINDEXED)',
];
const table = fc.record({
  name,
  shape: fc.constantFrom(...SHAPES),
  rows: fc.array(fc.tuple(value, value, value), { maxLength: 12 }),
  extras: fc.subarray([
    'CREATE INDEX %n ON %t (b DESC) WHERE c NOT NULL',
    'CREATE VIEW %n AS SELECT a FROM %t -- a comment',
    `CREATE TRIGGER %n AFTER INSERT ON %t BEGIN DELETE FROM %t WHERE a != ';'; END`,
    'DELETE FROM %t WHERE a IS (SELECT a FROM %t)',
    'ANALYZE %t',
  ]),
});
const database = fc.record({ tables: fc.array(table, { maxLength: 4 }), version: fc.nat() });

async function fill(
  db: Database,
  { tables, version }: typeof database extends fc.Arbitrary<infer T> ? T : never,
) {
  for (const [at, { name, shape, rows, extras }] of tables.entries()) {
    const named = (text: string, index = 0) =>
      text
        .replaceAll('%t', sql.identifier(`${name}${at}`).sql)
        .replace('%n', sql.identifier(`${name}${at} ${index}`).sql);
    await db.execute(named(`CREATE ${shape}`));
    await db.executeMany(named('INSERT OR IGNORE INTO %t (a, b, c) VALUES (?, ?, ?)'), rows);
    const allowed = extras.filter(
      (extra) => !shape.includes('fts5') || !/INDEX|TRIGGER/.test(extra),
    );
    await db.batch(allowed.map(named));
  }
  await db.execute(`PRAGMA user_version = ${version}`);
}

test('a random database comes back exactly from its export and its dump, here and in the shell', async () => {
  const copy = await openMemory();
  const property = fc.asyncProperty(database, async (plan) => {
    const db = await openMemory();
    await fill(db, plan);
    const expected = await contentsOf(db);
    const [file, dump] = [await bytesOf(await db.export()), await bytesOf(await dumpSql(db))];
    for (const backup of [file, dump, runShell(dump).file]) {
      await copy.import(backup);
      expect(await contentsOf(copy)).toEqual(expected);
      expect(
        new TextDecoder()
          .decode(await bytesOf(await dumpSql(copy)))
          .split('\n')
          .sort(),
      ).toEqual(new TextDecoder().decode(dump).split('\n').sort());
    }
    await db.close();
  });
  await fc.assert(property, { seed: 6, numRuns: rounds(20, 600) });
}, 600_000);

test('reals come back to the last bit', async () => {
  const reals = [
    ...fc.sample(fc.double({ noNaN: true }), { seed: 1, numRuns: 5_000 }),
    ...fc
      .sample(fc.tuple(fc.integer(), fc.integer({ min: -28, max: 12 })), {
        seed: 2,
        numRuns: 30_000,
      })
      .flatMap(([digits, power]) => [Number(`${digits}e${power}`), (digits / 7) * 10 ** power]),
  ];
  const db = await openMemory();
  await db.execute('CREATE TABLE t (v REAL)');
  await db.executeMany(
    'INSERT INTO t VALUES (?)',
    reals.map((real) => [real]),
  );
  const [expected, dump] = [await contentsOf(db), await bytesOf(await dumpSql(db))];
  expect(shellDigest(runShell(dump).file)).toBe(shellDigest(await bytesOf(await db.export())));
  await db.import(dump);
  expect(await contentsOf(db)).toEqual(expected);
});
