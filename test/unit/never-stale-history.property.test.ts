import { isDeepStrictEqual } from 'node:util';
import { openDatabase, type Database } from 'react-live-sqlite/core';
import { expect, test, vi } from 'vitest';
import { send, steadyClock } from '../support/devices.js';
import { rounds } from '../support/effort.js';
import { randomScreens } from '../support/random-screens.js';
import { freshRead, watching } from '../support/watching.js';

// Every query is costly and every change is worth following, however small the tables.
vi.mock('../../worker/upkeep/costs.js', async (original) => ({
  ...(await original<object>()),
  COSTLY_STEPS: 0,
  BUDGET_SHARE: 1e9,
}));

const ROUNDS = Number(process.env.PROPERTY_ROUNDS ?? rounds(2, 300));
const SEED = Number(process.env.PROPERTY_SEED ?? 1);
const STEPS = 60;
const LOOKUPS = ['a', 'b', 'c'].flatMap((table) => [
  `SELECT x, p FROM ${table} WHERE id = 3`,
  `SELECT id FROM ${table} WHERE w = 1 ORDER BY id`,
]);

/** Two databases with the same rows, and keys that can go between devices. */
async function twoAlike(schema: string[]) {
  const plain = openDatabase({ storage: 'memory' });
  const scripts = schema.map((sql) => sql.replace('INTEGER PRIMARY KEY', 'INT PRIMARY KEY'));
  // A row may lack its parent, or break a key.
  await Promise.allSettled(scripts.map((sql) => plain.executeScript(sql)));
  const file = await plain.export().finally(() => plain.close());
  const open = () =>
    openDatabase({ storage: 'memory', seed: () => file, history: ['a', 'b', 'c'] });
  return [open(), open()] as const;
}

async function keptUpSoFar(db: Database) {
  return (await db.liveQueries()).reduce((sum, { upkeep }) => sum + upkeep!.count, 0);
}

function allowRefusal({ code }: { code: string }) {
  expect(code).toMatch(/^(SQLITE_(CONSTRAINT|MISMATCH|ERROR)|HISTORY_CONFLICT)/);
}

test('with upkeep forced, no live result is stale after an arrival, an undo, a redo or a restore', async () => {
  steadyClock();
  const keptUp = { write: 0, arrival: 0, undo: 0, redo: 0, restore: 0, discard: 0 };
  for (let round = 0; round < ROUNDS; round++) {
    const seed = SEED * 1_000_000 + round;
    const screens = randomScreens(seed);
    const [here, there] = await twoAlike(screens.schema());
    const queries = [...Array.from({ length: 6 }, screens.query), ...LOOKUPS];
    const lives = await Promise.all(queries.map((statement) => watching(here, statement)));
    const marks = [await here.history.checkpoint()];
    const steps: Record<keyof typeof keptUp, () => Promise<unknown>> = {
      write: () => here.execute(screens.write()),
      async arrival() {
        if (screens.below(3) === 0) await send(here, there);
        for (let n = screens.below(3); n >= 0; n--)
          await there.execute(screens.write()).catch(allowRefusal);
        await send(there, here);
      },
      undo: here.history.undo,
      redo: here.history.redo,
      async restore() {
        marks.push(await here.history.checkpoint());
        await here.history.restore(marks[screens.below(marks.length)]!.id);
      },
      async discard() {
        const [conflict] = await here.history.conflicts();
        if (conflict) await here.history.discard(conflict);
      },
    };
    const kinds = [...Object.keys(steps), 'write', 'write', 'undo'] as (keyof typeof steps)[];
    for (let n = 0; n < STEPS; n++) {
      const kind = kinds[screens.below(kinds.length)]!;
      const before = await keptUpSoFar(here);
      await steps[kind]().catch(allowRefusal);
      keptUp[kind] += (await keptUpSoFar(here)) - before;
      const fresh = await Promise.all(queries.map((statement) => freshRead(here, statement)));
      for (const [i, { now }] of lives.entries()) {
        if (isDeepStrictEqual(now, fresh[i])) continue;
        const where = `Seed ${seed}, step ${n} (${kind}): ${JSON.stringify(queries[i])}`;
        expect(now, where).toStrictEqual(fresh[i]);
      }
    }
    await Promise.all([here.close(), there.close()]);
  }
  console.log(keptUp);
  expect(Math.min(keptUp.arrival, keptUp.undo, keptUp.restore)).toBeGreaterThan(0);
}, 3_600_000);
