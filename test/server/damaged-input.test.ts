// What a device makes of replies and deltas that were damaged at random. Requests are in `handler.test.ts`.

import { gzipSync } from 'node:zlib';
import type { Database } from 'react-live-sqlite/core';
import { startSync } from 'react-live-sqlite/sync';
import { expect, test } from 'vitest';
import { isStampedAfter, readRow } from '../../src/contract/history/read-row.js';
import { latestAllowed } from '../../src/contract/history/stamps.js';
import { Checksum, FORMAT, VERSION } from '../../worker/history/delta/format.js';
import { addNote, openDevice, send } from '../support/devices.js';
import { rounds } from '../support/effort.js';
import { createRandom } from '../support/random.js';
import { damaged, sampleRows, withinCaps, withOddBytes, withOddParts } from './handler/fuzz.js';

const SEEDS = rounds(2, 150);
const ROUNDS = 80;
/** A row that came with a stamp far ahead is refused when it goes back. */
const TAKEN = /^(taken|SYNC_REFUSED)/;
const LONG = { timeout: rounds(120_000, 1_800_000) };

const contentsOf = (db: Database) =>
  Promise.all(['lists', 'notes'].map((table) => db.query(`SELECT * FROM ${table} ORDER BY id`)));

const codeOf = (work: Promise<unknown>) =>
  work.then(
    () => 'taken',
    (error: Error & { code?: string }) => `${error.code}: ${error.message}`,
  );

async function expectUsable(db: Database) {
  expect(await db.query('PRAGMA integrity_check')).toEqual([{ integrity_check: 'ok' }]);
  expect(await db.query('PRAGMA foreign_key_check')).toEqual([]);
  await db.history.conflicts();
  await db.execute(addNote('afterwards'));
  await db.execute("UPDATE notes SET title = 'edited'");
}

/** Of a server that has nothing to tell, and takes each row whose stamps the handler would. */
function soundReply(sent: unknown[], space = 'space') {
  const isTooLate = (row: unknown) =>
    isStampedAfter(readRow(row)!.state, latestAllowed(Date.now()));
  const refused = sent.flatMap((row, index) => (isTooLate(row) ? [[index, 'stamp']] : []));
  const rows = sent.filter((row) => !isTooLate(row));
  return { protocol: 1, space, cursor: '1.1.a', isRestart: false, remaining: 0, refused, rows };
}

test('a damaged reply is taken whole, or ignored with a typed error', LONG, async () => {
  const samples = await sampleRows();
  for (let seed = 0; seed < SEEDS; seed++) {
    const random = createRandom(seed);
    const db = await openDevice();
    let next: Uint8Array | undefined;
    const sync = startSync(db, {
      url: 'http://localhost/sync',
      async fetch(_url, { body }) {
        const { space, rows, holds } = JSON.parse(body as string);
        if (holds) return new Promise<never>(() => {});
        const reply = next ?? JSON.stringify(soundReply(rows, space ?? undefined));
        next = undefined;
        return new Response(reply as BodyInit);
      },
    });
    await sync.now();

    const outcomes = new Set<string>();
    for (let round = 0; round < ROUNDS; round++) {
      const where = `seed ${seed}, round ${round}`;
      const before = await contentsOf(db);
      const rows = [0, 1].map(() => samples[random(samples.length)]);
      next = damaged({ ...soundReply(rows), refused: [[0, 'size']] }, random);
      const outcome = await withinCaps(where, () => codeOf(sync.now()));
      outcomes.add(outcome);
      if (TAKEN.test(outcome)) continue;
      expect(outcome, where).toMatch(/^SYNC_FAILED: The server did not answer as/);
      expect(await contentsOf(db), where).toEqual(before);
    }
    expect(outcomes.size).toBeGreaterThan(1);
    next = undefined;
    await expectUsable(db);
    expect(await codeOf(sync.now()), `seed ${seed}`).toMatch(TAKEN);
    await sync.stop();
    await db.close();
  }
});

test('a damaged delta is taken whole, or refused with a typed error', LONG, async () => {
  const samples = await sampleRows();
  for (let seed = 0; seed < SEEDS; seed++) {
    const random = createRandom(seed);
    const db = await openDevice();
    const outcomes = new Set<string>();
    for (let round = 0; round < ROUNDS; round++) {
      const where = `seed ${seed}, round ${round}`;
      const before = await contentsOf(db);
      const delta = damagedDelta(samples, random);
      const outcome = await withinCaps(where, () => codeOf(db.history.importDelta(delta)));
      outcomes.add(outcome);
      if (outcome === 'taken') continue;
      expect(outcome, where).toMatch(/^(INVALID_FILE|DATABASE_TOO_NEW): /);
      expect(await contentsOf(db), where).toEqual(before);
    }
    expect(outcomes).toContain('taken');
    expect(outcomes.size).toBeGreaterThan(2);

    await expectUsable(db);
    const other = await openDevice();
    await send(db, other);
    expect(await contentsOf(other), `seed ${seed}`).toEqual(await contentsOf(db));
    await Promise.all([db.close(), other.close()]);
  }
});

/** Its checksum is mostly right, so that the damage is not found by that alone. */
function damagedDelta(samples: unknown[], random: (bound: number) => number) {
  const parts = [0, 1, 2].map(() => samples[random(samples.length)]);
  parts.unshift({ format: FORMAT, version: VERSION, rows: parts.length });
  const at = random(parts.length);
  parts[at] = withOddParts(parts[at], random);
  const checksum = new Checksum();
  const lines = parts.map((part) => JSON.stringify(part));
  for (const line of lines) checksum.add(line);
  let bytes: Uint8Array = Buffer.from(`${[...lines, checksum].join('\n')}\n`);
  if (random(8) === 0) bytes = withOddBytes(bytes, random);
  if (random(2) === 0) bytes = gzipSync(bytes);
  if (random(8) === 0 && bytes.length > 0) bytes = withOddBytes(bytes, random);
  return new Blob([bytes as BlobPart]);
}
