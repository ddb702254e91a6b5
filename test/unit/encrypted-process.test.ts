// An encrypted file whose process is killed, or runs out of room.

import { readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Encryption } from 'react-live-sqlite/core';
import { describe, expect, test } from 'vitest';
import { isThorough } from '../support/effort.js';
import {
  filesBeside,
  namesBeside,
  newPath,
  openFile,
  openFileForTest,
} from '../support/file-target.js';
import { buildForPrograms } from '../support/node-programs.js';
import { PATIENCE_MS } from '../support/patience.js';
import { column, numbers } from '../support/results.js';
import { CHANGES, KEY, outcomeOf, refusalBy, under } from '../support/secrets.js';

const { runProgram } = buildForPrograms();

type Secret = Encryption | null;

const rowsOf = (count: number) =>
  `CREATE TABLE t (v); ${numbers(count)} INSERT INTO t SELECT randomblob(900) FROM n;`;
const sourceOf = (secret: Secret) => secret && `{ key: Uint8Array.of(${secret.key}) }`;
const opening = (secret: Secret) =>
  `const db = openDatabaseFile(path, { encryption: ${sourceOf(secret) ?? undefined} });`;

/** `atEachStep(listener)` is called before each change to the disk, and in the middle of a write. */
const STEPS = `
  const atEachStep = (listener) => {
    const { writeSync } = fs;
    let isInside = false;
    const step = (file, bytes, from, length, at) => {
      if (isInside) return;
      isInside = true;
      listener();
      if (bytes instanceof Uint8Array) writeSync(file, bytes, from, length >> 1, at), listener();
      isInside = false;
    };
    for (const name of ['writeSync', 'fsyncSync', 'ftruncateSync', 'unlinkSync']) watch(name, step);
  };
`;

async function fileUnder(secret: Secret, rows = 100) {
  const path = newPath();
  const db = await openFile(path, under(secret));
  await db.executeScript(rowsOf(rows));
  await db.close();
  return path;
}

/** Expects exactly one of the secrets to open a whole database. */
async function recovered(path: string, ...secrets: Secret[]) {
  const found: { secret: Secret; rows: number }[] = [];
  const refusals: string[] = [];
  for (const secret of secrets) {
    const db = openFileForTest(path, under(secret));
    const outcome = await outcomeOf(db.ready);
    if (outcome === 'ok') {
      expect(await column(db, 'PRAGMA integrity_check')).toEqual(['ok']);
      found.push({ secret, rows: (await column(db, 'SELECT count(*) FROM t'))[0] as number });
    } else refusals.push(outcome);
    await db.close();
  }
  expect(found, refusals.join()).toHaveLength(1);
  for (const refusal of refusals) expect(refusal).toBe(refusalBy(found[0]!.secret));
  return found[0]!;
}

/** What a kill would leave at each step of `work`, and after it. One process copies them all. */
function copiesDuring(path: string, secret: Secret, work: string) {
  const copies = dirname(newPath());
  runProgram(
    path,
    `${STEPS} ${opening(secret)}
    await db.execute('INSERT INTO t VALUES (1)');
    let count = 1000;
    const copy = () =>
      fs.cpSync(${JSON.stringify(dirname(path))}, ${JSON.stringify(copies)} + '/' + count++, { recursive: true });
    atEachStep(copy);
    await ${work};
    copy();
    die();`,
  );
  return readdirSync(copies)
    .sort()
    .map((name) => join(copies, name, 'test.db'));
}

const withoutRepeats = <T>(all: T[]) => all.filter((one, at) => at === 0 || one !== all[at - 1]);

test('a script that never closes ends by itself, and leaves one whole file', async () => {
  const path = await fileUnder(KEY);
  const { wasKilled } = runProgram(path, `${opening(KEY)} db.execute('INSERT INTO t VALUES (1)');`);
  expect([wasKilled, namesBeside(path)]).toEqual([false, ['test.db']]);
  expect((await recovered(path, KEY)).rows).toBe(101);
});

test('a write is flushed, with its folder, before it is acknowledged', async () => {
  const { lines } = runProgram(
    await fileUnder(KEY),
    `${opening(KEY)}
    await db.ready;
    watch('writeSync', () => say('write'));
    watch('fsyncSync', (file) => say(fs.fstatSync(file).isFile() ? 'flush' : 'folder'));
    await db.execute('INSERT INTO t VALUES (1)');
    die();`,
  );
  // The rest of a copy of the commit's last frame follows, as padding.
  expect(lines.join(' ')).toMatch(/flush folder .*write flush( write)?$/);
});

test.each(isThorough ? [43, 110, 4_000] : [110])(
  'a kill at write %i loses no acknowledged commit',
  async (last) => {
    const path = await fileUnder(KEY);
    const { lines, wasKilled } = runProgram(
      path,
      `${opening(KEY)}
      let writes = 0;
      watch('writeSync', () => ++writes === ${last} && die());
      for (;;) await sayCode(db.execute('INSERT INTO t VALUES (randomblob(5000)), (1)'));`,
    );
    expect([wasKilled, lines[0]]).toEqual([true, 'done']);
    expect((await recovered(path, KEY)).rows - 100 - 2 * lines.length).toBeOneOf([0, 2]);
  },
);

test.each([
  ['a commit and a checkpoint', `db.execute('INSERT INTO t VALUES (1)'), await db.close()`, 12],
  ['an import', `db.import(new Blob([${JSON.stringify(rowsOf(20))}]))`, 20],
])(
  '%s that is cut off or torn at any step leaves the old rows or the new',
  async (_, work, rows) => {
    const found: number[] = [];
    for (const path of copiesDuring(await fileUnder(KEY, 10), KEY, work))
      found.push((await recovered(path, KEY)).rows);
    expect(withoutRepeats(found)).toEqual([11, rows]);
  },
);

describe.each(CHANGES)('$change', ({ from, to }) => {
  const change = `db.changeEncryption(${sourceOf(to)})`;

  test('that is cut off or torn at any step leaves it whole, under one secret', async () => {
    const found: Secret[] = [];
    for (const [at, path] of copiesDuring(await fileUnder(from, 10), from, change).entries()) {
      // Whichever is tried first has to recover the file.
      const { secret, rows } = await recovered(path, ...(at % 2 ? [from, to] : [to, from]));
      expect(rows).toBe(11);
      found.push(secret);
    }
    expect(withoutRepeats(found)).toEqual([from, to]);
  });

  test.runIf(isThorough)(
    'whose process is killed at any step does too',
    { timeout: 10 * PATIENCE_MS },
    async () => {
      for (let step = 1, isDone = false; !isDone; step += 3) {
        const path = await fileUnder(from, 10);
        const { wasKilled } = runProgram(
          path,
          `${STEPS} ${opening(from)}
          await db.execute('INSERT INTO t VALUES (1)');
          let steps = 0;
          atEachStep(() => ++steps === ${step} && die());
          await ${change};`,
        );
        isDone = !wasKilled;
        expect(await recovered(path, from, to)).toEqual({
          secret: isDone ? to : expect.toBeOneOf([from, to]),
          rows: 11,
        });
      }
    },
  );

  test.skipIf(from && to)('with no room fails as SQLITE_FULL, and changes nothing', async () => {
    const path = await fileUnder(from, 1_000);
    const before = filesBeside(path);
    const { lines } = runProgram(
      path,
      `${opening(from)}
      await sayCode(${change});
      await sayCode(db.query('SELECT count(*) FROM t'));`,
      'ulimit -f 1000',
    );
    expect(lines).toEqual(['SQLITE_FULL', 'done']);
    expect(filesBeside(path)).toEqual(before);
  });
});

test('with no room, a write and an import fail as SQLITE_FULL, and the next write works', async () => {
  const [path, dump] = [await fileUnder(KEY), newPath()];
  writeFileSync(dump, rowsOf(1_500));
  const { lines } = runProgram(
    path,
    `${opening(KEY)}
    await sayCode(db.execute('INSERT INTO t VALUES (randomblob(2000000))'));
    await sayCode(db.import(fs.readFileSync(${JSON.stringify(dump)})));
    await sayCode(db.execute('INSERT INTO t VALUES (1)'));
    die();`,
    'ulimit -f 1000',
  );
  expect(lines).toEqual(['SQLITE_FULL', 'SQLITE_FULL', 'done']);
  expect((await recovered(path, KEY)).rows).toBe(101);
});
