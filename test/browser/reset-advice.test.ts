import { expect, test } from 'vitest';
import { openForTest, openReady, uniqueName } from '../support/targets.js';
import { collectWarnings } from '../support/warnings.js';

const [A, B] = ['CREATE TABLE a (x)', 'CREATE TABLE b (x)'];

test('an edit, a move and another branch each name the reset', async () => {
  const name = `it's "${uniqueName()}"`;
  const advice = `deleteDatabase(${JSON.stringify(name)}) resets it, and deletes the data`;
  const warnings = collectWarnings();
  await openReady({ name, migrations: [A, B] });

  await openReady({ name, migrations: [A, 'CREATE TABLE c (x)'] });
  expect(warnings).toEqual([expect.stringContaining(advice)]);
  await expect(openForTest({ name, migrations: [B, A] }).ready).rejects.toThrow(advice);
  await expect(openForTest({ name, migrations: [A] }).ready).rejects.toThrow(advice);
});

test('a reset mends a database whose migrations have moved, for its other clients too', async () => {
  const name = uniqueName();
  const other = await openReady({ name, migrations: [A, B] });
  await other.execute('INSERT INTO a VALUES (1)');
  let rows: unknown[] | undefined;
  other.watch('SELECT * FROM a', (next) => (rows = next));
  const db = openForTest({ name, migrations: [B, A] });
  await db.ready.catch(() => {});
  await expect.poll(() => rows).toHaveLength(1);

  await db.reset();
  expect(await db.query('SELECT * FROM a')).toEqual([]);
  await expect.poll(() => rows).toEqual([]);
});
