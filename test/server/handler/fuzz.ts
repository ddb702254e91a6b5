// Messages that were sound, and have been damaged at random.

import { gunzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { addNote, openDevice } from '../../support/devices.js';

type Random = (bound: number) => number;

/** Far more than any one message needs, and far less than one that ran away would take. */
const MAX_CPU_MS = 20_000;
const MAX_GROWTH_BYTES = 512 * 2 ** 20;

const NUMBERS = [0, 1, -1, 0.5, 2 ** 20, 2 ** 31, 2 ** 41, 2 ** 52, 2 ** 53 - 1, 2 ** 53, 1e308];
const CELLS = ['', 't', 'ta', 'tl', 'tA', 't1', 't\0', 't\ud800', 'i1', 'r1', 'r-0', 'rInfinity'];
CELLS.push('i9223372036854775807', 'i9223372036854775808', 'b', 'bAA==', 'b=', 'x/w==', 'rNaN');
const NAMES = ['notes', 'LISTS', 'id', 'name', 'list', 'n', 'TITLE', 'rowid', '__proto__'];
NAMES.push('constructor', 'length', 'sqlite_schema', 'sqlitelive_rows', `"'; --`, '\\', '\0');
const TEXTS = [...CELLS, ...NAMES, `t${'long'.repeat(5_000)}`];
const OTHERS: unknown[] = [
  null,
  true,
  [],
  {},
  [[]],
  [[[[[[0]]]]]],
  { length: 2 ** 32 },
  { toString: 0 },
];
const BYTES = [...Buffer.from('"\\[]{},:-e0\n\0'), 0x80, 0xc3, 0xed, 0xff];

/** Rows as a real device sends them: inserted, edited and deleted, with each type of value. */
export async function sampleRows() {
  const db = await openDevice();
  await db.execute("INSERT INTO lists VALUES ('l', 'one'), ('m', 'two')");
  for (const id of 'abcd') await db.execute(addNote(id, id, 'l'));
  await db.execute("UPDATE notes SET title = x'00ff', n = 1.5 WHERE id = 'b'");
  await db.execute("DELETE FROM notes WHERE id = 'c'");
  const delta = gunzipSync(await (await db.history.exportDelta()).arrayBuffer());
  const lines = String(delta).trim().split('\n').slice(1, -1);
  return lines.map((line): unknown => JSON.parse(line));
}

/** Mostly still JSON, since little else gets far. */
export function damaged(message: unknown, random: Random) {
  const bytes = Buffer.from(JSON.stringify(withOddParts(message, random)));
  return random(5) === 0 ? withOddBytes(bytes, random) : bytes;
}

/** A copy in which up to three parts are replaced, renamed, repeated or gone. */
export function withOddParts(message: unknown, random: Random): unknown {
  const pick = <T>(choices: T[]) => choices[random(choices.length)]!;
  const root = [structuredClone(message)];
  for (let left = 1 + random(3); left > 0; left--) {
    const [parent, name] = pick(placesIn(root));
    const value = parent[name];
    const action = parent === (root as unknown) ? 0 : random(8);
    const alike = typeof value === 'number' ? NUMBERS : TEXTS;
    if (action === 0) parent[name] = structuredClone(pick([...OTHERS, 1, 't']));
    else if (action > 2) parent[name] = pick<unknown>(alike);
    else if (Array.isArray(parent))
      parent.splice(Number(name), 1, ...(action === 1 ? [] : [value, structuredClone(value)]));
    else if (action === 1) delete parent[name];
    else {
      const field = { value: structuredClone(value), enumerable: true };
      Object.defineProperty(parent, pick(NAMES), { ...field, writable: true, configurable: true });
    }
  }
  return root[0];
}

export function withOddBytes(bytes: Uint8Array, random: Random) {
  const at = random(bytes.length);
  const odd = Buffer.alloc(random(8) === 0 ? 50_000 : random(3), BYTES[random(BYTES.length)]);
  const rest = random(4) === 0 ? [] : [odd, bytes.subarray(at + random(3))];
  return Buffer.concat([bytes.subarray(0, at), ...rest]);
}

/** It counts the processor's time, so a machine that pauses the test does not fail it. */
export async function withinCaps<T>(where: string, work: () => T | Promise<T>) {
  const [cpu, memory] = [process.cpuUsage(), process.memoryUsage.rss()];
  const result = await work();
  expect(process.cpuUsage(cpu).user / 1_000, where).toBeLessThan(MAX_CPU_MS);
  expect(process.memoryUsage.rss() - memory, where).toBeLessThan(MAX_GROWTH_BYTES);
  return result;
}

function placesIn(json: unknown): [parent: Record<string, unknown>, name: string][] {
  if (typeof json !== 'object' || json === null) return [];
  const parent = json as Record<string, unknown>;
  return Object.keys(parent).flatMap((name) => [[parent, name], ...placesIn(parent[name])]);
}
