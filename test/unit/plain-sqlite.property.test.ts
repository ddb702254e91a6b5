import initSqlite from '@sqlite.org/sqlite-wasm';
import fc from 'fast-check';
import { openDatabase, type DatabaseError, type Param } from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { rounds } from '../support/effort.js';
import { oldRows, schema, TABLES, write } from '../support/random-sql.js';
import { watching } from '../support/watching.js';

type One = { sql: string; params?: Param[] };
type Write = One | One[];
type Case = { ddl: string[]; rows: string; writes: Write[] };

const SEED = Number(process.env.PROPERTY_SEED ?? 1);
// Or it would log each statement that fails.
Object.assign(globalThis, { sqlite3ApiConfig: { warn() {} } });
const sqlite = await initSqlite();

// As text, since the two sides give large integers and blobs in their own ways.
const DATA = TABLES.map(
  (table) => `SELECT quote(k) || ' ' || quote(a) || ' ' || quote(b) || ' ' || quote(c) AS row
    FROM ${table} NOT INDEXED`,
);

/** SQLite alone: no tracker, and a transaction for each write. */
function playPlain({ ddl, rows, writes }: Case) {
  const db = new sqlite.oo1.DB();
  const { capi } = sqlite;
  const run = ({ sql, params = [] }: One) => {
    db.exec({ sql, bind: params.length > 0 ? (params as []) : undefined });
    const changes = /^(INSERT|UPDATE|DELETE)/.test(sql) ? capi.sqlite3_changes(db) : 0;
    return `${changes} ${capi.sqlite3_last_insert_rowid(db)}`;
  };
  const outcomeOf = (next: Write) => {
    try {
      if (!Array.isArray(next)) return [run(next)];
      db.exec('BEGIN');
      const results = next.map(run);
      db.exec('COMMIT');
      return results;
    } catch (error) {
      if (!capi.sqlite3_get_autocommit(db)) db.exec('ROLLBACK');
      return capi.sqlite3_js_rc_str((error as { resultCode: number }).resultCode);
    }
  };
  capi.sqlite3_extended_result_codes(db, 1);
  db.exec('PRAGMA foreign_keys = ON');
  for (const sql of ddl.slice(0, TABLES.length)) db.exec(sql);
  db.exec(rows);
  for (const sql of ddl.slice(TABLES.length)) outcomeOf({ sql });
  const outcomes = writes.map(outcomeOf);
  const data = DATA.map((sql) => db.selectValues(sql));
  db.close();
  return { outcomes, data };
}

/** With every table watched, and all the writes sent in one tick. */
async function playOurs({ ddl, rows, writes }: Case) {
  const db = openDatabase({ storage: 'memory' });
  const outcomeOf = (next: Write) =>
    (Array.isArray(next) ? db.batch(next) : db.execute(next).then((result) => [result])).then(
      (results) => results.map(({ changes, lastInsertRowId }) => `${changes} ${lastInsertRowId}`),
      ({ code }: DatabaseError) => code,
    );
  for (const sql of ddl.slice(0, TABLES.length)) await db.execute(sql);
  await db.executeScript(rows);
  for (const sql of ddl.slice(TABLES.length)) await outcomeOf({ sql });
  for (const table of TABLES) await watching(db, `SELECT * FROM ${table} WHERE k = 1`);
  const outcomes = await Promise.all(writes.map(outcomeOf));
  const data = await Promise.all(
    DATA.map(async (sql) => (await db.query(sql)).map(({ row }) => row)),
  );
  await db.close();
  return { outcomes, data };
}

// A pragma outside a transaction lasts into the next write in plain SQLite, and must not here.
const lone = write.filter(({ sql }) => !sql.startsWith('PRAGMA'));
const writes = fc.array(
  fc.oneof(
    { weight: 20, arbitrary: lone },
    { weight: 5, arbitrary: fc.array(write, { maxLength: 3 }) },
    fc.constant({ sql: 'VACUUM' }),
  ),
  { maxLength: 80, size: 'max' },
);

/** Those that docs/guarantees.md lists, and that these generators can draw. */
function hasNoKnownDifference(drawn: Case) {
  const hasSeveralTempTriggers = JSON.stringify(drawn).split('TEMP TRIGGER').length > 2;
  const mayAdoptAsOrphan = drawn.ddl[0]!.includes('ON DELETE') && drawn.rows.includes('INSERT');
  return !hasSeveralTempTriggers && !mayAdoptAsOrphan;
}

test(
  'writes that are watched, and share commits, end as they would in plain SQLite',
  { timeout: 1_800_000 },
  async () => {
    const cases = fc.record({ ddl: schema, rows: oldRows, writes }).filter(hasNoKnownDifference);
    await fc.assert(
      fc.asyncProperty(cases, async (drawn) => {
        expect(await playOurs(drawn)).toEqual(playPlain(drawn));
      }),
      { seed: SEED, numRuns: rounds(50, 3_000) },
    );
  },
);
