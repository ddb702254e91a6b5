import { describe, expect, test } from 'vitest';
import { bytesOf } from '../support/files.js';
import { column, expectCode, numbers } from '../support/results.js';
import { runShell } from '../support/sqlite-shell.js';
import { openMemory } from '../support/targets.js';

const allowed = { allowUnsupported: true };

/** Made with a collation and a function that the shell has, which then get names that nothing has. */
function foreignFile(schema: string) {
  return runShell(`${schema};
    CREATE TABLE cards (front); CREATE INDEX by_front ON cards (front); INSERT INTO cards VALUES ('heron');
    ${numbers(400)} INSERT INTO t (a, b) SELECT iif(i % 2, 'Deck ', 'deck ') || i, 'note ' || i FROM n;
    PRAGMA writable_schema = ON;
    UPDATE sqlite_master SET sql = replace(replace(sql, 'NOCASE', 'unicase'), 'upper(', 'shout(');`)
    .file;
}

function withChanged(file: Uint8Array, text: string) {
  // An earlier copy may be what a split has left in a page's free space.
  const at = Buffer.from(file).lastIndexOf(text);
  return file.map((byte, i) => (i === at ? 0x78 : byte));
}

const plain = 'CREATE TABLE t (a, b)';
const schemas = {
  "a column's collation": 'CREATE TABLE t (a COLLATE NOCASE UNIQUE, b)',
  "an index's collation": `${plain}; CREATE UNIQUE INDEX "an index" ON t (a COLLATE NOCASE DESC, b)`,
  'an index on a function': `${plain}; CREATE INDEX i ON t (upper(a))`,
  'a partial index on a function': `${plain}; CREATE INDEX i ON t (b) WHERE upper(a) > 'DECK 3'`,
  'a partial index on a collation': `${plain}; CREATE INDEX i ON t (b) WHERE a > 'deck 3' COLLATE NOCASE`,
  'a computed column': 'CREATE TABLE t (a, b, c AS (upper(a)) NOT NULL UNIQUE, d AS (c) NOT NULL)',
  'a stored column': 'CREATE TABLE t (a, b, c AS (upper(a)) STORED UNIQUE)',
  'a CHECK': `CREATE TABLE t (a CHECK (upper(a) <> '' COLLATE NOCASE), b)`,
  'the key of a table without rowid':
    'CREATE TABLE t (a COLLATE NOCASE PRIMARY KEY, b UNIQUE) WITHOUT ROWID',
  'both kinds': `${plain}; CREATE INDEX i ON t (upper(b), a COLLATE NOCASE); CREATE INDEX j ON t (a COLLATE uint)`,
  'a tokenizer': `${plain}; CREATE VIRTUAL TABLE f USING fts5(v, tokenize = porter); INSERT INTO f VALUES ('a b');
    PRAGMA writable_schema = ON; UPDATE sqlite_master SET sql = replace(sql, 'porter', 'icu')`,
  FTS4: `${plain}; CREATE VIRTUAL TABLE f USING fts4(v); INSERT INTO f VALUES ('a b')`,
};

describe.each(Object.entries(schemas))('a file that needs what is lacking, for %s', (_, schema) => {
  const file = foreignFile(schema);

  test('imports where that is allowed, and so does its export', async () => {
    const db = await openMemory();
    await expectCode(db.import(file), 'INVALID_FILE', /allowUnsupported/);
    await db.import(file, allowed);
    await db.import(await bytesOf(await db.export()));
    expect(await column(db, 'SELECT front FROM cards')).toEqual(['heron']);
  });

  test('is still refused if it is damaged', async () => {
    const db = await openMemory();
    const badPage = file.map((byte, i) => (i === 4096 ? 9 : byte));
    for (const damaged of [withChanged(file, 'heron'), badPage])
      await expectCode(
        db.import(damaged, allowed),
        'INVALID_FILE',
        /damaged \((?!no such|unknown)/,
      );
  });
});

test('damage is found in another index of the same table', async () => {
  const file = foreignFile(
    'CREATE TABLE t (a COLLATE NOCASE UNIQUE, b); CREATE INDEX by_b ON t (b)',
  );
  const db = await openMemory();
  await expectCode(db.import(withChanged(file, 'note 399'), allowed), 'INVALID_FILE', /by_b/);
});

test('a function that takes other arguments here is not called damage', async () => {
  const file = foreignFile(`${plain}; CREATE INDEX i ON t (trim(a, 'x'))`);
  const rename =
    "PRAGMA writable_schema = ON; UPDATE sqlite_master SET sql = replace(sql, 'trim', 'lower')";
  const db = await openMemory();
  await expectCode(db.import(runShell(rename, file).file, allowed), 'INVALID_FILE', /lacks.*lower/);
});

test.each([schemas["a column's collation"], schemas['an index on a function']])(
  'a migration cannot write to an index that it cannot keep: %s',
  async (schema) => {
    const db = await openMemory({
      migrations: [`CREATE TABLE IF NOT EXISTS t (a, b); INSERT INTO t VALUES ('z', 1)`],
    });
    await expectCode(db.import(foreignFile(schema), allowed), 'MIGRATION_FAILED', /unicase|shout/);
  },
);
