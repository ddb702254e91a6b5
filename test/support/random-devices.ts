// Devices that write at random, each with a wrong clock, on a schema that has all that can go wrong.

import { ftsIndex, openDatabase, type Database, type Row } from 'react-live-sqlite/core';
import { expect } from 'vitest';
import { createRandom } from './random.js';

export const MIGRATIONS = [
  `CREATE TABLE folders (
     id TEXT PRIMARY KEY, name TEXT NOT NULL UNIQUE COLLATE NOCASE,
     parent TEXT REFERENCES folders ON DELETE CASCADE
   );
   CREATE TABLE notes (
     id TEXT PRIMARY KEY, title TEXT NOT NULL,
     folder TEXT NOT NULL REFERENCES folders ON DELETE CASCADE,
     next TEXT REFERENCES notes ON DELETE SET NULL,
     low INTEGER NOT NULL DEFAULT 0, high INTEGER NOT NULL DEFAULT 9, pinned INTEGER NOT NULL DEFAULT 0,
     edits INTEGER NOT NULL DEFAULT 0, span INTEGER AS (high - low),
     CHECK (low <= high), UNIQUE (folder, title)
   );
   CREATE UNIQUE INDEX one_pinned ON notes (folder) WHERE pinned;
   CREATE TABLE tags (
     note TEXT REFERENCES notes ON DELETE CASCADE, tag TEXT, weight REAL, PRIMARY KEY (note, tag)
   ) WITHOUT ROWID;
   CREATE TRIGGER count_edits AFTER UPDATE OF title ON notes
   BEGIN UPDATE notes SET edits = edits + 1 WHERE id = NEW.id; END;
   CREATE TRIGGER tag_new AFTER INSERT ON notes
   BEGIN INSERT OR IGNORE INTO tags VALUES (NEW.id, 'new', 1); END;
   INSERT INTO folders VALUES ('inbox', 'Inbox', NULL);`,
  `ALTER TABLE notes ADD COLUMN slug TEXT DEFAULT 'none';
   UPDATE notes SET slug = upper(title);
   INSERT OR IGNORE INTO folders VALUES ('trash', 'Trash', NULL);`,
  `CREATE TABLE new_tags (
     note TEXT REFERENCES notes ON DELETE CASCADE, tag TEXT, weight REAL, colour INTEGER NOT NULL DEFAULT 3,
     PRIMARY KEY (note, tag)
   );
   INSERT INTO new_tags (note, tag, weight) SELECT * FROM tags;
   DROP TRIGGER tag_new; DROP TABLE tags; ALTER TABLE new_tags RENAME TO tags;
   CREATE TABLE stars (note TEXT PRIMARY KEY REFERENCES notes ON DELETE CASCADE, n INTEGER UNIQUE);`,
];

export const tablesAt = (version: number) =>
  ['folders', 'notes', 'tags', 'stars'].slice(0, version < 3 ? 3 : 4);

const search = ftsIndex('notes', ['title']);

export const optionsAt = (version: number) => ({
  migrations: MIGRATIONS.slice(0, version),
  searchIndexes: [search],
  history: tablesAt(version),
});

export const openAt = (version: number) =>
  openDatabase({ storage: 'memory', ...optionsAt(version) });

export async function contentsOf(db: Database, version: number) {
  const read = (table: string) => db.query(`SELECT * FROM ${table} ORDER BY 1, 2`);
  const tables = tablesAt(version);
  const rows = await Promise.all(tables.map(read));
  return Object.fromEntries(tables.map((table, at) => [table, rows[at]!]));
}

const LIVE = [
  'SELECT * FROM notes ORDER BY id',
  'SELECT f.name, count(n.id) AS n FROM folders AS f LEFT JOIN notes AS n ON n.folder = f.id GROUP BY f.id ORDER BY f.id',
  "SELECT n.id FROM notes_fts JOIN notes AS n ON n.rowid = notes_fts.rowid WHERE notes_fts MATCH 'a' ORDER BY n.id",
];

export interface Device {
  db: Database;
  version: number;
  skew: number;
  live: Row[][];
  checkpoints: string[];
}

export function deviceOf(db: Database, version: number, skew: number): Device {
  const live: Row[][] = [];
  LIVE.forEach((sql, at) => db.watch(sql, (rows) => (live[at] = rows)));
  return { db, version, skew, live, checkpoints: [] };
}

/** A write that the schema refuses, or a step that no longer fits, is part of the game. */
export function refused({ code, message }: { code: string; message: string }) {
  if (!/^(SQLITE_CONSTRAINT|HISTORY_CONFLICT)/.test(code)) throw new Error(`${code}: ${message}`);
}

/** Every row as it travels, with its stamps. */
export async function statesOf({ db }: Device) {
  const rows = await db.query<Record<'tbl' | 'key' | 'state', string>>(
    'SELECT tbl, key, state FROM sqlitelive_rows ORDER BY tbl, key',
  );
  return rows.map((row) => ({ ...row, state: JSON.parse(row.state) }));
}

export async function expectSound({ db, live }: Device) {
  const [orphans, integrity, matches, scanned, ...fresh] = await Promise.all(
    [
      'PRAGMA foreign_key_check',
      'PRAGMA integrity_check',
      LIVE[2]!,
      "SELECT id FROM notes WHERE lower(title) = 'a' ORDER BY id",
      ...LIVE,
    ].map((sql) => db.query(sql)),
  );
  expect([orphans, integrity, matches, live]).toEqual([
    [],
    [{ integrity_check: 'ok' }],
    scanned,
    fresh,
  ]);
}

/** With parameters for its values, so that it is compiled and judged only once. */
export function bound(text: string) {
  const params: (string | number)[] = [];
  const sql = text.replace(/'([^']*)'|(?<=OFFSET |= |, )\d+/g, (number, quoted?: string) => {
    params.push(quoted ?? Number(number));
    return '?';
  });
  return { sql, params };
}

/** Few names and keys, so that devices keep getting in each other's way. */
export function randomWrites(seed: number) {
  const below = createRandom(seed);
  const pick = <T>(items: readonly T[]) => items[below(items.length)]!;
  const any = (table: string) =>
    `(SELECT id FROM ${table} ORDER BY id LIMIT 1 OFFSET ${below(99)} % max((SELECT count(*) FROM ${table}), 1))`;
  let made = 0;
  const id = () => (below(4) === 0 ? `'k${below(4)}'` : `'${below(1_000)}-${++made}'`);
  const name = () => `'${pick(['a', 'A', 'b', 'c', 'd', 'e', 'f', 'Trash'])}'`;
  const maybe = (table: string) => (below(3) === 0 ? 'NULL' : any(table));
  const addNote = () =>
    `INSERT INTO notes (id, title, folder, next) VALUES (${id()}, ${name()}, ${any('folders')}, ${maybe('notes')})`;
  const addFolder = () => `INSERT INTO folders VALUES (${id()}, ${name()}, ${maybe('folders')})`;
  const ofNote = (setting: string) => `UPDATE notes SET ${setting} WHERE id = ${any('notes')}`;
  const ofFolder = (setting: string) =>
    `UPDATE folders SET ${setting} WHERE id = ${any('folders')}`;
  const always = [
    ...[addNote, addNote, addNote, addFolder, addFolder],
    () => addNote().replace('INSERT', 'REPLACE'),
    () => addFolder().replace('INSERT', 'REPLACE'),
    () => `REPLACE INTO folders VALUES (${id()}, 'a', NULL)`,
    () => `INSERT INTO folders VALUES ('k0', ${name()}, NULL)`,
    () => "DELETE FROM folders WHERE id = 'k0'",
    () => ofFolder(`name = ${name()}`),
    () => ofFolder(`parent = ${maybe('folders')}`),
    () => ofNote(`title = ${name()}`),
    () => ofNote(`folder = ${any('folders')}`),
    () => ofNote(`next = ${maybe('notes')}`),
    () => ofNote(`low = ${below(10)}`),
    () => ofNote(`high = ${below(10)}`),
    () => ofNote('pinned = NOT pinned'),
    () =>
      `INSERT OR REPLACE INTO tags (note, tag, weight) VALUES (${any('notes')}, ${name()}, ${below(4)} / 2.0)`,
    () => `UPDATE tags SET tag = ${name()} WHERE note = ${any('notes')}`,
    () => `DELETE FROM notes WHERE id = ${any('notes')}`,
    () => (below(2) ? `DELETE FROM folders WHERE id = ${any('folders')}` : 'DELETE FROM tags'),
  ];
  const later = [
    () => ofNote(`slug = ${name()}`),
    () => `INSERT INTO stars VALUES (${any('notes')}, ${below(3)})`,
  ];
  const write = (version: number) => pick([...always, ...later.slice(0, version - 1)])();
  return { below, pick, write };
}
