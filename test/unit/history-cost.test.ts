// What a row that history writes costs live queries, counted and not timed.

import { sql } from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { send, twoDevices } from '../support/devices.js';
import { createRandom } from '../support/random.js';
import { numbers } from '../support/results.js';
import { freshRead, runsDuring, watching } from '../support/watching.js';

const titleOf = (id: string) => sql`SELECT title FROM notes WHERE id = ${id}`;

async function watchedNotes(count: number) {
  const [here, there] = await twoDevices();
  await there.execute(`${numbers(count)} INSERT INTO notes (id) SELECT 'n' || i FROM n`);
  await send(there, here);
  const titles = new Map<string, unknown>();
  for (let at = 1; at <= count; at++)
    here.watch(titleOf(`n${at}`), ([row]) => titles.set(`n${at}`, row?.title));
  await watching(here, titleOf('new'));
  return { here, there, titles };
}

test('a row that arrives, or is undone, runs only its own lookup', async () => {
  const { here, there, titles } = await watchedNotes(50);
  const runsOnArrival = async (write: string) => {
    await there.execute(write);
    const file = await there.history.exportDelta();
    return runsDuring(here, () => here.history.importDelta(file));
  };
  expect(await runsOnArrival("UPDATE notes SET title = 'Milk' WHERE id = 'n7'")).toBe(1);
  expect(titles.get('n7')).toBe('Milk');
  expect(await runsOnArrival('UPDATE notes SET n = 1')).toBe(0);
  expect(await runsOnArrival("INSERT INTO notes (id) VALUES ('new')")).toBe(1);
  expect(await runsOnArrival("DELETE FROM notes WHERE id = 'n8'")).toBe(1);
  expect(titles.get('n8')).toBeUndefined();

  await here.execute("UPDATE notes SET title = 'Tea' WHERE id = 'n7'");
  expect(await runsDuring(here, here.history.undo)).toBe(1);
  expect(titles.get('n7')).toBe('Milk');
});

test('no lookup is left stale when more rows arrive than are tracked', async () => {
  const { here, there, titles } = await watchedNotes(300);
  await there.execute("UPDATE notes SET title = 'All'");
  await send(there, here);
  expect([...titles.values()]).toEqual(Array(300).fill('All'));
});

test('nor when rivals, orphans and undone steps come and go', async () => {
  const devices = await twoDevices();
  const random = createRandom(1);
  const names = ['a', 'b', 'c', 'd'];
  const any = () => names[random(names.length)]!;
  const lookups = names.flatMap((name) => [
    sql`SELECT name FROM lists WHERE id = ${name}`,
    sql`SELECT id FROM lists WHERE name = ${name}`,
    sql`SELECT title, list FROM notes WHERE id = ${name}`,
  ]);
  const [here] = devices;
  const live = await Promise.all(lookups.map((lookup) => watching(here, lookup)));
  const writes = [
    () => sql`INSERT INTO lists VALUES (${any()}, ${any()})`,
    () => sql`UPDATE lists SET name = ${any()} WHERE id = ${any()}`,
    () => sql`DELETE FROM lists WHERE id = ${any()}`,
    () => sql`INSERT INTO notes (id, list) VALUES (${any()}, ${any()})`,
    () => sql`UPDATE notes SET title = ${any()}, list = ${any()} WHERE id = ${any()}`,
  ];
  let conflicts = 0;
  for (let step = 0; step < 300; step++) {
    const [side, kind] = [random(2), random(8)];
    const db = devices[side]!;
    if (kind === 0) conflicts += (await send(db, devices[1 - side]!)).conflicts;
    else await (kind === 1 ? db.history.undo() : db.execute(writes[random(5)]!())).catch(() => {});
    const fresh = await Promise.all(lookups.map((lookup) => freshRead(here, lookup)));
    expect(live.map(({ now }) => now)).toEqual(fresh);
  }
  expect(conflicts).toBeGreaterThan(0);
});
