// The device that wrote the files in this folder. Like them, it must not change.

export const OPTIONS = {
  migrations: [
    `CREATE TABLE notes (id TEXT, part INT, title TEXT UNIQUE, extra, PRIMARY KEY (id, part));
     CREATE TABLE rules (id TEXT PRIMARY KEY)`,
  ],
  history: ['notes', 'rules'],
};

/** Its name is spelled in more bytes than characters. */
export const GRANT = { space: 'team:é', writableTables: ['notes'] };

/** PostgreSQL's store hashes a key of this length. */
export const LONG_ID = 'long'.repeat(70);

/** It synced after each. Between them, another device set some titles, and the tables were dumped. */
export const WRITES = [
  {
    now: Date.UTC(2026, 0),
    exchangesUntil: 2,
    script: `INSERT INTO notes VALUES
        ('a', 1, 'café' || char(0, 10), 1), ('a', 2, '', 9007199254740993), ('b', 1, 'blob', x'00ff'),
        ('c', 1, 'not UTF-8', CAST(x'ff' AS TEXT)), ('gone', 1, NULL, NULL), ('${LONG_ID}', 1, NULL, 2);
      DELETE FROM notes WHERE id = 'gone';
      INSERT INTO rules VALUES ('mine')`,
  },
  {
    now: Date.UTC(2026, 2),
    exchangesUntil: 3,
    script: 'UPDATE notes SET extra = extra / 2.0 WHERE extra IN (1, 2)',
  },
];

/** What it had in the end. */
export const READ =
  'SELECT id, part, title, typeof(extra) AS type, hex(extra) AS hex FROM notes ORDER BY id, part';
export const NOTES = [
  ['a', 1, 'café\0\n!', 'real', '302E35'],
  ['a', 2, '', 'integer', '39303037313939323534373430393933'],
  ['b', 1, 'blob', 'blob', '00FF'],
  ['c', 1, 'not UTF-8', 'text', 'FF'],
  [LONG_ID, 1, 'theirs', 'real', '312E30'],
].map(([id, part, title, type, hex]) => ({ id, part, title, type, hex }));
