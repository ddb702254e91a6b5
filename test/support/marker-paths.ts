// Every way in which a user's text can reach a storage.

import { dumpSql, ftsIndex } from 'react-live-sqlite/core';
import type { Database, DatabaseOptions } from 'react-live-sqlite/core';
import { expect } from 'vitest';
import { isThorough } from './effort.js';
import { column, numbers } from './results.js';
import { openMemory } from './targets.js';

/** One word in lower case, which a search index keeps as it is. */
const MARKER = 'zq7marker4xj';
/** The record of requests has rows in base 64. */
export const MARKERS = [MARKER, btoa(MARKER)];

const TABLE = 'CREATE TABLE notes (id INTEGER PRIMARY KEY, body TEXT)';
const INSERT = `INSERT INTO notes (body) VALUES ('${MARKER}')`;
/** The marker's halves, so that only SQLite puts it together. */
const JOINED = `'${MARKER.slice(0, 6)}' || '${MARKER.slice(6)}'`;
/** More than the cache, and the memory that temporary files have. */
const MANY = `${numbers(2_500)} SELECT i, ${JOINED} || printf('%.*c', 8000, 'x') AS body FROM n`;

async function fileWithMarker(form: 'file' | 'dump') {
  const source = await openMemory({ migrations: [TABLE] });
  await source.execute(INSERT);
  return form === 'file' ? source.export() : dumpSql(source);
}

export interface MarkerPath {
  path: string;
  /** It goes through a temporary file that is too large for memory. */
  spills?: boolean;
  options?: DatabaseOptions;
  /** `look` searches all that is stored at that moment. */
  run(db: Database, look: () => Promise<void>): Promise<unknown>;
}

const PATHS: MarkerPath[] = [
  { path: 'a write', run: (db) => db.execute(INSERT) },
  {
    path: 'RETURNING',
    // Wherever the value begins, one of the three lines up with base 64's groups.
    run: (db) =>
      db.execute(
        `INSERT INTO notes DEFAULT VALUES RETURNING replace('- - -', '-', ${JOINED}) AS body`,
      ),
  },
  ...(['file', 'dump'] as const).map((form): MarkerPath => ({
    path: `an import of a ${form}`,
    async run(db, look) {
      await db.import(await fileWithMarker(form), { check: look });
      expect(await column(db, 'SELECT body FROM notes')).toEqual([MARKER]);
    },
  })),
  {
    path: 'a seed',
    options: { seed: () => fileWithMarker('file') },
    run: async (db) => expect(await column(db, 'SELECT body FROM notes')).toEqual([MARKER]),
  },
  {
    path: 'a search index',
    options: { migrations: [TABLE, ftsIndex('notes', ['body']).migration] },
    // Only the index has it in lower case.
    run: (db) => db.execute('INSERT INTO notes (body) VALUES (?)', [MARKER.toUpperCase()]),
  },
  {
    path: 'a TEMP table',
    spills: true,
    run: (db, look) => db.execute(`CREATE TEMP TABLE large AS ${MANY}`).then(look),
  },
  {
    path: 'a sort',
    spills: true,
    run: (db) => db.query(`SELECT max(body) FROM (${MANY}) GROUP BY -i || body LIMIT 1`),
  },
  {
    path: 'a savepoint',
    spills: true,
    run: (db, look) =>
      db.transaction(async (tx) => {
        await tx.execute(`INSERT INTO notes ${MANY}`);
        await tx.transaction((inner) =>
          inner.execute('UPDATE notes SET body = body || 1').then(look),
        );
      }),
  },
  {
    path: 'VACUUM',
    spills: true,
    run: (db) => db.execute(`INSERT INTO notes ${MANY}`).then(() => db.execute('VACUUM')),
  },
];

export const MARKER_OPTIONS = { migrations: [TABLE], statementTimeoutMs: Infinity };
export const SMALL_CACHES = 'PRAGMA cache_size = 50; PRAGMA temp.cache_size = 50';

/** The usual run has one of those that spill. */
export const MARKER_PATHS = PATHS.filter(
  ({ path, spills }) => !spills || isThorough || path === 'a sort',
);
