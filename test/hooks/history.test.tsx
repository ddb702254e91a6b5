import { act, waitFor } from '@testing-library/react';
import { useCheckpoints, useConflicts, useUndo, type Database } from 'react-live-sqlite';
import { expect, test } from 'vitest';
import { column } from '../support/results.js';
import { openMemory } from '../support/targets.js';
import { renderWith } from './rendering.js';

const migrations = ['CREATE TABLE tags (id TEXT PRIMARY KEY, name TEXT UNIQUE)'];
const openTags = () => openMemory({ migrations, history: ['tags'] });

function renderResult<T>(db: Database, useResult: () => T) {
  const result = {} as { current: T };
  function Probe() {
    result.current = useResult();
    return null;
  }
  renderWith(db, <Probe />);
  return result;
}

test('useUndo follows the steps, with functions that stay the same', async () => {
  const db = await openTags();
  const result = renderResult(db, useUndo);
  const { undo, redo } = result.current;
  const expectState = (canUndo: boolean, canRedo: boolean) =>
    waitFor(() => expect(result.current).toEqual({ undo, redo, canUndo, canRedo, error: null }));
  expect(await act(undo)).toBe(false);
  await expectState(false, false);
  await act(() => db.execute("INSERT INTO tags VALUES ('a', 'red')"));
  await expectState(true, false);
  expect(await act(undo)).toBe(true);
  await expectState(false, true);
  expect(await act(redo)).toBe(true);
  await expectState(true, false);
  expect(await column(db, 'SELECT name FROM tags')).toEqual(['red']);
});

test('a refused undo is left in error until the next call', async () => {
  const [db, other] = [await openTags(), await openTags()];
  await db.executeScript("INSERT INTO tags VALUES ('a', 'red')");
  await db.execute('DELETE FROM tags');
  await other.execute("INSERT INTO tags VALUES ('b', 'red')");
  await db.history.importDelta(await other.history.exportDelta());
  const result = renderResult(db, useUndo);
  expect(await act(result.current.undo)).toBe(false);
  expect(result.current.error?.code).toBe('HISTORY_CONFLICT');
  await act(result.current.redo);
  expect(result.current.error).toBeNull();
});

test('useCheckpoints and useConflicts are live', async () => {
  const [db, other] = [await openTags(), await openTags()];
  const result = renderResult(db, () => [
    useCheckpoints({ select: (all) => all.map(({ label }) => label) }).data,
    useConflicts().data,
  ]);
  await waitFor(() => expect(result.current).toEqual([[], []]));
  await act(() => db.history.checkpoint('Monday'));
  await db.execute("INSERT INTO tags VALUES ('a', 'red')");
  await other.execute("INSERT INTO tags VALUES ('b', 'red')");
  await act(async () => db.history.importDelta(await other.history.exportDelta()));
  const conflicts = await db.history.conflicts();
  expect(conflicts).toMatchObject([{ table: 'tags', row: { name: 'red' } }]);
  await waitFor(() => expect(result.current).toEqual([['Monday'], conflicts]));
  await act(() => db.history.discard(conflicts[0]!));
  await waitFor(() => expect(result.current[1]).toEqual([]));
});

test('without history, each hook names the option', async () => {
  const result = renderResult(await openMemory({ migrations }), () =>
    [useUndo(), useCheckpoints(), useConflicts()].map(({ error }) => error?.message),
  );
  const message = expect.stringContaining("history: ['notes']");
  await waitFor(() => expect(result.current).toEqual([message, message, message]));
});
