import fc from 'fast-check';
import {
  DatabaseError,
  openDatabase,
  type Statement,
  type Transaction,
} from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { rounds } from '../support/effort.js';
import { query, schema, write } from '../support/random-sql.js';
import { freshRead, watching } from '../support/watching.js';

const COMMITS = rounds(1_000, 100_000);
const SEED = Number(process.env.PROPERTY_SEED ?? 1);

interface Nest {
  steps: (Statement | Nest)[];
  undo: boolean;
}

const nest = (step: fc.Arbitrary<Statement | Nest>) =>
  fc.record({ steps: fc.array(step, { maxLength: 4 }), undo: fc.boolean() });
const step = fc.oneof({ weight: 5, arbitrary: write }, nest(fc.oneof(write, write, nest(write))));
const isNest = (value: Statement | Nest): value is Nest => Object.hasOwn(value as object, 'steps');

/** Resolves with whether it committed. Random SQL often fails, but only ever with a typed error. */
async function run(db: Transaction, next: Statement | Nest): Promise<boolean> {
  try {
    if (!isNest(next)) await db.execute(next);
    else {
      await db.transaction(async (tx) => {
        for (const inner of next.steps) await run(tx, inner);
        if (next.undo) throw new DatabaseError('ABORTED', 'undo');
      });
    }
    return true;
  } catch (error) {
    expect((error as DatabaseError).code).toMatch(/^(SQLITE_|ABORTED|TRANSACTION_CLOSED)/);
    return false;
  }
}

test(
  'every live result equals a fresh read after every commit',
  { timeout: 1_800_000 },
  async () => {
    let commits = 0;
    let updates = 0;
    const property = fc.asyncProperty(
      schema,
      fc.array(query, { minLength: 1, maxLength: 24, size: 'max' }),
      fc.array(step, { maxLength: 120, size: 'max' }),
      async (ddl, queries, steps) => {
        const db = openDatabase({ storage: 'memory', statementCacheSize: 16 });
        try {
          for (const statement of ddl) await run(db, statement);
          const lives = await Promise.all(queries.map((statement) => watching(db, statement)));
          // An opcode that is not understood would make the rest hold, and prove nothing.
          expect((await db.liveQueries()).filter(({ region }) => region === 'everything')).toEqual(
            [],
          );
          for (const next of steps) {
            if (await run(db, next)) commits++;
            const shown = lives.map(({ now }) => now);
            expect(shown).toEqual(
              await Promise.all(queries.map((statement) => freshRead(db, statement))),
            );
          }
          for (const { results } of lives) updates += results.length;
        } finally {
          await db.close();
        }
      },
    );
    for (let round = 0; commits < COMMITS; round++) {
      await fc.assert(property, { seed: SEED * 100_000 + round, numRuns: 20 });
    }
    // A generator that has come to write only failing SQL would prove nothing.
    expect(updates).toBeGreaterThan(commits / 2);
  },
);
