import type { Row } from 'react-live-sqlite/core';
import { expect, onTestFinished, test, vi } from 'vitest';
import { rounds } from '../support/effort.js';
import {
  bound,
  contentsOf,
  deviceOf,
  expectSound,
  MIGRATIONS,
  openAt,
  randomWrites,
  refused,
  statesOf,
  type Device,
} from '../support/random-devices.js';

const FIRST_SEED = Number(process.env.PROPERTY_SEED ?? 1);
const SEEDS = Number(process.env.PROPERTY_RUNS ?? rounds(5, 2_000));
/** In this one, a rival that is set aside becomes the older when its parent is deleted. */
const RARE_SEEDS = [1_469];
const LAST = MIGRATIONS.length;
const YEAR_MS = 365 * 24 * 60 * 60 * 1_000;

async function start(version: number, skew: number, from?: Device): Promise<Device> {
  const db = openAt(version);
  if (from) await db.import(await from.db.export());
  await from?.db.close();
  return deviceOf(db, version, skew);
}

/** The keys of the rows that a device has, shown or set aside. */
async function keysOf({ db, version }: Device) {
  const idOf = (table: string, row: Row) => `${table} ${row.id ?? row.note} ${row.tag ?? ''}`;
  const shown = Object.entries(await contentsOf(db, version));
  const aside = (await db.history.conflicts()).filter(
    ({ reason }) => !/deleted|replaced/.test(reason),
  );
  return {
    shown: shown.flatMap(([table, rows]) => rows.map((row) => idOf(table, row))),
    aside: aside.map(({ table, row }) => idOf(table, row)),
  };
}

async function run(seed: number, log: string[], setClock: (ms: number) => void) {
  const { below, pick, write } = randomWrites(seed);
  const skews = pick([
    [0, 0, 0],
    [0, YEAR_MS, -YEAR_MS],
    [0, 1, -1],
  ]);
  const devices: Device[] = [];
  for (const skew of skews) devices.push(await start(1 + below(LAST), skew));
  const files: Blob[] = [];
  const [made, deleted] = [new Set<string>(), new Set<string>()];
  let time = 1.8e12;
  const pace = pick([2, 20, 1_000]);
  const turnOf = (at: number) => {
    // It often stands still, so that stamps tie.
    setClock((time += Number(below(pace) === 0)) + devices[at]!.skew);
    return devices[at]!;
  };

  /** Whatever the device no longer has after this, it has deleted. */
  const act = async (device: Device, what: string, work: () => Promise<unknown>) => {
    log.push(`${devices.indexOf(device)}: ${what}`);
    const before = await keysOf(device);
    await work().catch(refused);
    const after = await keysOf(device);
    const has = new Set([...after.shown, ...after.aside]);
    for (const key of [...before.shown, ...before.aside]) if (!has.has(key)) deleted.add(key);
    for (const key of has) made.add(key);
    return { before, after };
  };
  const exchange = async () => {
    for (let isNew = true, round = 0; isNew; round++) {
      expect(round).toBeLessThan(6);
      const all: Blob[] = [];
      for (const at of devices.keys()) all.push(await turnOf(at).db.history.exportDelta());
      isNew = false;
      for (const at of devices.keys())
        for (const file of (below(2) ? all : all.toReversed()).filter((each) => each !== all[at]))
          if ((await turnOf(at).db.history.importDelta(file)).changed > 0) isNew = true;
    }
  };

  for (let step = 0; step < 70; step++) {
    const at = below(3);
    const device = turnOf(at);
    const { db, version, checkpoints } = device;
    const { history } = db;
    const kind = below(24);
    if (kind < 12) {
      const statements = Array.from({ length: 1 + below(below(3) + 1) }, () => write(version));
      const { before, after } = await act(device, statements.join('; '), () =>
        db.batch(statements.map(bound)),
      );
      // What a write brings back hides nothing that it has added.
      const added = after.aside.filter(
        (key) => !before.aside.includes(key) && !before.shown.includes(key),
      );
      expect(added).toEqual([]);
    } else if (kind < 14) {
      const way = pick(['undo', 'undo', 'redo'] as const);
      await act(device, way, history[way]);
    } else if (kind === 14) {
      log.push(`${at}: checkpoint`);
      checkpoints.push((await history.checkpoint()).id);
    } else if (kind === 15 && checkpoints.length > 0 && below(2) === 0) {
      const id = pick(checkpoints);
      await act(device, `restore ${checkpoints.indexOf(id)}`, () => history.restore(id));
    } else if (kind === 15) {
      const conflict = pick([...(await history.conflicts()), undefined]);
      const way = pick(['discard', 'mend'] as const);
      if (conflict)
        await act(device, `${way} ${JSON.stringify(conflict)}`, () => history[way](conflict));
    } else if (kind === 16 && version < LAST) {
      log.push(`${at}: migrate to ${version + 1}`);
      devices[at] = await start(version + 1, device.skew, device);
    } else if (kind < 20 || files.length === 0) {
      const since = below(2) ? checkpoints.at(-1) : undefined;
      log.push(`${at}: export ${files.length}${since ? ' since' : ''}`);
      files.push(await history.exportDelta({ since }));
    } else {
      const file = below(2) ? files.length - 1 : below(files.length);
      const conflicts = pick(['latest', 'latest', 'latest', 'local', 'incoming'] as const);
      log.push(`${at}: import ${file} ${conflicts}`);
      await history.importDelta(files[file]!, { conflicts });
      await expectSound(device);
    }
  }

  log.push('exchange');
  for (const [at, device] of devices.entries())
    if (device.version < LAST) devices[at] = await start(LAST, turnOf(at).skew, device);
  await exchange();
  const expectAllToHold = async (wanted: unknown) => {
    for (const device of devices) {
      expect(await contentsOf(device.db, LAST)).toEqual(wanted);
      await expectSound(device);
    }
  };
  // A device that gets all the rows at once comes to the same tables.
  const late = await start(LAST, 0);
  await late.db.history.importDelta(await devices[0]!.db.history.exportDelta());
  await expectAllToHold(await contentsOf(late.db, LAST));
  for (const device of devices.slice(1))
    expect(await statesOf(device)).toEqual(await statesOf(devices[0]!));
  const { shown, aside } = await keysOf(late);
  expect(
    [...made].filter((key) => !deleted.has(key) && ![...shown, ...aside].includes(key)),
  ).toEqual([]);

  // What is written in sight of all the rest stands, whatever the clock.
  const last = turnOf(below(3));
  for (let n = 0; n < 6; n++) {
    const sql = write(LAST);
    await act(last, sql, () => last.db.execute(bound(sql)));
  }
  const written = await contentsOf(last.db, LAST);
  await exchange();
  await expectAllToHold(written);
  for (const { db } of [...devices, late]) await db.close();
  return aside.length;
}

test('three devices come to the same tables, and lose no row', { timeout: 0 }, async () => {
  const clock = vi.spyOn(Date, 'now');
  onTestFinished(() => clock.mockRestore());
  let setAside = 0;
  const seeds = Array.from({ length: SEEDS }, (_, at) => FIRST_SEED + at);
  for (const seed of [...seeds, ...RARE_SEEDS]) {
    const log: string[] = [];
    setAside += await run(seed, log, (ms) => clock.mockReturnValue(ms)).catch((error: Error) => {
      error.message = `PROPERTY_SEED=${seed}\n${log.join('\n')}\n${error.message}`;
      throw error;
    });
    clock.mockClear();
  }
  expect(setAside).toBeGreaterThan(SEEDS);
});

test(
  'undoing every step gives each earlier state, and redoing each later one',
  { timeout: 0 },
  async () => {
    for (let seed = FIRST_SEED; seed < FIRST_SEED + Math.ceil(SEEDS / 3); seed++) {
      const { below, pick, write } = randomWrites(seed);
      const db = openAt(LAST);
      const states = [await contentsOf(db, LAST)];
      const checkpoints = [{ ...(await db.history.checkpoint()), state: states[0] }];
      for (let step = 0; step < 50; step++) {
        const statements = Array.from({ length: 1 + below(3) }, () => write(LAST));
        const back = below(12) === 0 ? pick(checkpoints) : undefined;
        const inTransaction = () =>
          db.transaction(async (tx) => {
            for (const sql of statements)
              await tx.transaction((inner) => inner.execute(bound(sql))).catch(refused);
          });
        if (back) await db.history.restore(back.id);
        else await (below(2) ? inTransaction() : db.batch(statements.map(bound))).catch(refused);
        const state = await contentsOf(db, LAST);
        if (back) expect(state, `seed ${seed}`).toEqual(back.state);
        if (JSON.stringify(state) !== JSON.stringify(states.at(-1))) states.push(state);
        if (below(8) === 0) checkpoints.push({ ...(await db.history.checkpoint()), state });
        if (below(12) === 0 && checkpoints.length > 1)
          await db.history.dropCheckpoint(checkpoints.splice(below(checkpoints.length), 1)[0]!.id);
      }
      for (const [way, wanted] of [
        ['undo', states.toReversed()],
        ['redo', states],
      ] as const) {
        const seen = [await contentsOf(db, LAST)];
        while (await db.history[way]()) seen.push(await contentsOf(db, LAST));
        expect(seen, `seed ${seed}, ${way}`).toEqual(wanted);
      }
      expect(states.length).toBeGreaterThan(3);
      await db.close();
    }
  },
);
