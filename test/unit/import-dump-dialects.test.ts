import { dumpSql } from 'react-live-sqlite/core';
import { describe, expect, test } from 'vitest';
import { bytesOf, contentsOf } from '../support/files.js';
import { column, expectCode } from '../support/results.js';
import { runShell } from '../support/sqlite-shell.js';
import { openMemory } from '../support/targets.js';

async function imported(dump: string) {
  const db = await openMemory();
  await db.import(new Blob([dump]));
  return db;
}

describe("a dump that treats SQLite's own tables like any other", () => {
  const birds = `CREATE TABLE birds (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT UNIQUE);
    INSERT INTO birds VALUES (1, 'heron');`;
  const spellings = [
    (name: string) => name,
    (name: string) => `"main"."${name}"`,
    (name: string) => `[${name.toUpperCase()}]`,
    (name: string) => `MAIN . /* é; */ \`${name}\``,
    (name: string) => `'${name}'`,
  ];
  const styles: Record<string, (table: string, columns: string, row: string) => string> = {
    'dropped and made': (table, columns, row) =>
      `DROP TABLE IF EXISTS ${table};\n-- Its structure\nCREATE TABLE ${table} (\n${columns}\n);
       BEGIN; INSERT INTO ${table} VALUES (${row}); COMMIT;`,
    'dropped for certain': (table, columns, row) =>
      `drop table ${table}; create table ${table}(${columns}); insert into ${table} values(${row});`,
    'made if missing': (table, columns, row) =>
      `CREATE TABLE IF NOT EXISTS ${table} (${columns}); INSERT INTO ${table} (${columns}) VALUES (${row});`,
    'made in a writable schema': (table, columns, row) =>
      `PRAGMA writable_schema = ON; CREATE TABLE ${table} (${columns});
       INSERT INTO ${table} VALUES (${row}); PRAGMA writable_schema = OFF;`,
    emptied: (table, _, row) => `DELETE FROM ${table}; INSERT INTO ${table} VALUES (${row});`,
    'only filled': (table, _, row) => `INSERT INTO ${table} VALUES (${row});`,
  };
  const samples = `'birds', 'i', '1', '0', '0', X'00'`;
  const tables = [
    ['sqlite_sequence', '"name", "seq"', `'birds', '7'`],
    ['sqlite_stat1', 'tbl, idx, stat', `'birds', NULL, '1'`],
    ['sqlite_stat2', 'tbl, idx, sampleno, sample', `'birds', 'i', 0, 'a'`],
    ['sqlite_stat3', 'tbl, idx, neq, nlt, ndlt, sample', samples],
    ['sqlite_stat4', 'tbl, idx, neq, nlt, ndlt, sample', samples],
  ] as const;

  test.each(Object.entries(styles))('%s', async (_, style) => {
    const db = await openMemory();
    for (const spell of spellings) {
      const own = tables.map(([name, columns, row]) => style(spell(name), columns, row)).join('\n');
      for (const dump of [own + birds, birds + own]) {
        await db.import(new Blob([dump]));
        expect(await db.query('SELECT * FROM sqlite_sequence')).toEqual([
          { name: 'birds', seq: 7 },
        ]);
        expect(await column(db, 'SELECT stat FROM sqlite_stat1')).toEqual(['1']);
        expect((await db.execute('INSERT INTO birds DEFAULT VALUES')).lastInsertRowId).toBe(8);
      }
    }
    const check = 'PRAGMA integrity_check; INSERT INTO birds DEFAULT VALUES RETURNING id;';
    expect(runShell(check, await bytesOf(await db.export())).output).toBe('ok\n9\n');
  });

  test('keeps the higher counter, and those that it does not list', async () => {
    const db = await imported(`${birds} ${birds.replaceAll('birds', 'fish')}
      UPDATE sqlite_sequence SET seq = 9 WHERE name = 'birds';
      DROP TABLE sqlite_sequence; CREATE TABLE sqlite_sequence (name, seq);
      INSERT INTO sqlite_sequence VALUES ('birds', 3)`);
    expect(await column(db, 'SELECT name || seq FROM sqlite_sequence ORDER BY 1')).toEqual([
      'birds9',
      'fish1',
    ]);
  });

  test("may repeat a constraint's index, but not lose one", async () => {
    const index = (n: number) =>
      `${birds} CREATE UNIQUE INDEX sqlite_autoindex_birds_${n} ON birds (name);`;
    expect(await column(await imported(index(1)), 'SELECT name FROM birds')).toEqual(['heron']);
    await expectCode(imported(index(2)), 'INVALID_FILE', /line 2.*reserved/);
  });

  test('is still refused if it is cut short, or has nothing else', async () => {
    await expectCode(imported(`${birds} CREATE TABLE sqlite_sequence (na`), 'INCOMPLETE_SCRIPT');
    await expectCode(
      imported('CREATE TABLE sqlite_sequence (name, seq);'),
      'INVALID_FILE',
      /empty/,
    );
  });
});

describe('text in double quotes', () => {
  const dump = `CREATE TABLE "t" ("id" INTEGER PRIMARY KEY, "kind" DEFAULT "plain" CHECK ("kind" <> "bad"),
      label AS ("kind" || "!"), spare);
    CREATE TABLE log (what UNIQUE, n DEFAULT 0);
    CREATE INDEX odd ON t (kind || "?") WHERE kind <> "plain";
    CREATE VIEW outermost AS SELECT * FROM shown WHERE "kind" <> "hidden";
    CREATE VIEW shown AS WITH c AS (SELECT "it's ""é""" AS note) SELECT "kind", label, note FROM t, c;
    CREATE VIEW dead AS SELECT * FROM gone;
    CREATE TRIGGER logging AFTER INSERT ON t WHEN new."kind" <> "quiet" BEGIN
      SELECT RAISE(ABORT, "not that") WHERE new.kind = "worse";
      INSERT INTO log (what) VALUES ("added"), ("seen") ON CONFLICT (what) DO UPDATE SET n = n + length("ab");
      UPDATE log SET n = "n" + 1 WHERE "what" = "seen";
      DELETE FROM log WHERE what = "stale";
    END;
    INSERT INTO t (kind) VALUES ("a;b"), ("hidden"), ("quiet"), ("");
    UPDATE t SET kind = "c" WHERE kind = "";`;
  const write = 'INSERT INTO t DEFAULT VALUES;';
  const reads = ['SELECT * FROM outermost', 'SELECT * FROM log'];

  test('in a dump gives what the shell gives, through exports too', async () => {
    const { file } = runShell(`.dbconfig dqs_dml on\n.dbconfig dqs_ddl on\n${dump}${write}`);
    const expected = reads.map((sql) =>
      JSON.parse(
        runShell(`.dbconfig dqs_dml on\n.mode json\n${sql}`, file).output.replace(/.*\n/, ''),
      ),
    );
    const db = await imported(dump);
    for (const backup of [undefined, await db.export(), await dumpSql(db)]) {
      const copy = backup ? await openMemory({ seed: () => backup }) : db;
      await copy.execute(write);
      expect(await Promise.all(reads.map((sql) => copy.query(sql)))).toEqual(expected);
      await expect(copy.execute(`INSERT INTO t (kind) VALUES ('bad')`)).rejects.toThrow(/CHECK/);
      await expect(copy.execute(`INSERT INTO t (kind) VALUES ('worse')`)).rejects.toThrow(
        /not that/,
      );
    }
  });

  test('in an imported table does not stop VACUUM or ALTER TABLE', async () => {
    const db = await imported(`${dump} DROP VIEW dead;`);
    const before = await contentsOf(db);
    await db.execute('VACUUM');
    expect(await contentsOf(db)).toEqual(before);
    await db.executeScript('ALTER TABLE log RENAME TO history; ALTER TABLE t DROP spare');
    expect(await column(db, 'SELECT label FROM t WHERE id = 1')).toEqual(['a;b!']);
    await expect(db.execute('CREATE TABLE u (a CHECK ("typo"))')).rejects.toThrow(/single-quotes/);
  });

  test.each(['INSERT INTO t (kind) VALUES ("x")', 'CREATE INDEX i ON t (kind) WHERE kind = "x"'])(
    'in a migration of that dump is an error that names the fix: %s',
    async (sql) => {
      const opening = openMemory({ seed: () => new Blob([dump]), migrations: [sql] });
      await expectCode(opening, 'SEED_FAILED', /Migration 1.*single-quotes/);
    },
  );
});
