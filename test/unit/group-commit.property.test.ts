import fc from 'fast-check';
import {
  openDatabase,
  type Database,
  type DatabaseError,
  type Statement,
} from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { rounds } from '../support/effort.js';
import { schema, TABLES, write } from '../support/random-sql.js';

type Write = Statement | Statement[];

const outcomeOf = (db: Database, next: Write) =>
  (Array.isArray(next) ? db.batch(next) : db.execute(next).then((result) => [result])).then(
    (results) => results.map(({ changes, rows }) => ({ changes, rows })),
    ({ code }: DatabaseError) => code,
  );

async function play(ddl: string[], run: (db: Database) => Promise<unknown[]>) {
  const db = openDatabase({ storage: 'memory' });
  for (const statement of ddl) await outcomeOf(db, statement);
  const outcomes = await run(db);
  const data = await Promise.all(TABLES.map((table) => db.query(`SELECT * FROM ${table}`)));
  await db.close();
  return { outcomes, data };
}

const writes = fc.array(
  fc.oneof(
    { weight: 20, arbitrary: write },
    { weight: 4, arbitrary: fc.array(write, { maxLength: 3 }) },
    fc.constant('VACUUM'),
  ),
  { maxLength: 80, size: 'max' },
);

test(
  'writes that are issued together end as they would one by one',
  { timeout: 300_000 },
  async () => {
    const property = fc.asyncProperty(schema, writes, async (ddl, all) => {
      const together = await play(ddl, (db) => Promise.all(all.map((next) => outcomeOf(db, next))));
      const oneByOne = await play(ddl, async (db) => {
        const outcomes = [];
        for (const next of all) outcomes.push(await outcomeOf(db, next));
        return outcomes;
      });
      expect(together).toEqual(oneByOne);
    });
    await fc.assert(property, { seed: 1, numRuns: rounds(30, 1_000) });
  },
);
