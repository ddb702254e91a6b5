// What the measurements of history and of sync share.

import { median } from '../../sample.js';

export const migrations = [
  `CREATE TABLE todos (id TEXT PRIMARY KEY, title TEXT, note TEXT, done INTEGER, rank REAL, created INTEGER);
   CREATE TABLE labels (id TEXT PRIMARY KEY, name TEXT UNIQUE)`,
];
export const COUNT =
  'WITH RECURSIVE n(i) AS (SELECT ?1 UNION ALL SELECT i + 1 FROM n WHERE i < ?2)';
export const FILL = `${COUNT} INSERT INTO todos SELECT 'todo ' || i, 'Things to get done ' || i,
  'A longer note that says what has to be done for ' || i, i % 2, i / 8.0 + 0.0625, 1700000000000 + i * 1000 FROM n`;
export const RENAME = "UPDATE todos SET title = ? WHERE id = 'todo ' || ?";
const [TURNS, WARM_UP_TURNS] = [24, 4];

/** The ratio of two medians, taken in turns. */
export async function ratioOf<T>(pair: [T, T], measure: (of: T, turn: number) => Promise<number>) {
  const times: [number[], number[]] = [[], []];
  for (let turn = 0; turn < TURNS; turn++)
    for (const at of [0, 1] as const) times[at].push(await measure(pair[at], turn));
  return median(times[0].slice(WARM_UP_TURNS)) / median(times[1].slice(WARM_UP_TURNS));
}
