import { isDeepStrictEqual } from 'node:util';
import { openDatabase, type Database, type Transaction } from 'react-live-sqlite/core';
import { expect, test, vi } from 'vitest';
import { rounds } from '../support/effort.js';
import { randomScreens } from '../support/random-screens.js';
import { freshRead, watching } from '../support/watching.js';

// Every query is costly and every change is worth following, however small the tables.
vi.mock('../../worker/upkeep/costs.js', async (original) => ({
  ...(await original<object>()),
  COSTLY_STEPS: 0,
  BUDGET_SHARE: 1e9,
}));

const COMMITS = Number(process.env.PROPERTY_COMMITS ?? rounds(1_500, 1_000_000));
const SEED = Number(process.env.PROPERTY_SEED ?? 1);
const QUERIES = 6;
const STEPS = 100;

type Screens = ReturnType<typeof randomScreens>;

/** A write, or a transaction of several that may be rolled back. Resolves with whether it was kept. */
async function step(db: Database | Transaction, screens: Screens, log: string[], depth = 0) {
  try {
    if (depth > 1 || screens.below(6) > 0) {
      log.push(screens.write());
      await db.execute(log.at(-1)!);
      return true;
    }
    log.push('SAVEPOINT s');
    await db.transaction(async (tx) => {
      for (let n = 1 + screens.below(3); n > 0; n--) await step(tx, screens, log, depth + 1);
      log.push(screens.below(4) === 0 ? 'ROLLBACK TO s' : 'RELEASE s');
      if (log.at(-1) !== 'RELEASE s') throw Object.assign(new Error('undo'), { code: 'ABORTED' });
    });
    return true;
  } catch (error) {
    expect((error as { code: string }).code).toMatch(/^(SQLITE_|ABORTED)/);
    return false;
  }
}

test('with upkeep forced, every live result equals a fresh read after every commit', async () => {
  const counts = { commits: 0, keptUp: 0, rerun: 0 };
  for (let round = 0; counts.commits < COMMITS; round++) {
    const seed = SEED * 1_000_000 + round;
    const screens = randomScreens(seed);
    const db = openDatabase({ storage: 'memory' });
    const log = screens.schema();
    // A row may lack its parent, or break a key.
    await Promise.allSettled(log.map((sql) => db.executeScript(sql)));
    const queries = Array.from({ length: QUERIES }, screens.query);
    const lives = await Promise.all(queries.map((statement) => watching(db, statement)));

    for (let n = 0; n < STEPS; n++) {
      if (await step(db, screens, log)) counts.commits++;
      const fresh = await Promise.all(queries.map((statement) => freshRead(db, statement)));
      for (const [i, { now }] of lives.entries()) {
        if (isDeepStrictEqual(now, fresh[i])) continue;
        expect(
          now,
          `Seed ${seed}: ${JSON.stringify(queries[i])}\n${log.join(';\n')}`,
        ).toStrictEqual(fresh[i]);
      }
    }
    for (const { runCount, upkeep } of await db.liveQueries()) {
      if (/^Upkeep failed/.test(upkeep!.reason ?? ''))
        throw new Error(`Seed ${seed}: ${upkeep!.reason}`);
      counts.keptUp += upkeep!.count;
      counts.rerun += runCount - 1 - upkeep!.count;
    }
    await db.close();
  }
  console.log(counts);
  expect(counts.keptUp / (counts.keptUp + counts.rerun)).toBeGreaterThan(0.4);
}, 7_200_000);
