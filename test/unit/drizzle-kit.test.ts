import { expect, test } from 'vitest';
import { column, expectCode } from '../support/results.js';
import { openMemory } from '../support/targets.js';

// As `drizzle-kit generate` 0.31 wrote them, and loaded as docs/drizzle.md says.
const files = Object.values(
  import.meta.glob<string>('../support/drizzle-kit/*.sql', {
    query: '?raw',
    import: 'default',
    eager: true,
  }),
);
const [create, empty, rebuildAuthors, rebuildAndAdd] = files as [string, string, string, string];

const ROWS = "INSERT INTO authors VALUES (1, 'Austen'); INSERT INTO books VALUES (1, 1, 'Emma')";

test('a rebuilt table keeps its children, and cascades to them afterwards', async () => {
  const db = await openMemory({ migrations: [create, ROWS, empty, rebuildAuthors] });
  expect(await column(db, 'SELECT title FROM books')).toEqual(['Emma']);
  await expectCode(db.execute("INSERT INTO authors VALUES (2, '')"), 'SQLITE_CONSTRAINT_CHECK');
  await db.execute('DELETE FROM authors');
  expect(await column(db, 'SELECT title FROM books')).toEqual([]);
});

// Where SQLite takes "year" for a string, this migration writes that word into every row.
test('a rebuild that copies a column which is new fails, until the copy leaves it out', async () => {
  const failing = openMemory({ migrations: [create, ROWS, rebuildAndAdd] });
  await expectCode(failing, 'MIGRATION_FAILED', /no such column: "year"/);

  const mended = rebuildAndAdd.replaceAll(', "year"', '');
  const db = await openMemory({ migrations: [create, ROWS, mended] });
  expect(await db.query('SELECT title, year FROM books')).toEqual([{ title: 'Emma', year: null }]);
});
