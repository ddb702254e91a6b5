// The workloads that time calls, without React.

import { timed, type SampleCount } from '../../sample.js';
import { checkTodos } from '../check.js';
import { spreadId, type Todo } from '../todos.js';
import type { Fixture } from './fixture.js';

const EDITED_ROWS = 1000;

export function bulkInsert({ store, sample, expected, checkFirst }: Fixture, count: SampleCount) {
  return sample(count, async () => {
    await store.clear();
    const { ms } = await timed(() => store.insertAll(expected));
    await checkFirst(expected.length);
    return ms;
  });
}

export function pointRead({ store, sample, expected }: Fixture) {
  const reads = 100;
  return sample({ atLeast: 3, atMost: 40 }, async (index) => {
    const ids = spreadIds(index, reads, expected.length);
    const rows: (Todo | undefined)[] = [];
    const { ms } = await timed(async () => {
      for (const id of ids) rows.push(await store.get(id));
    });
    checkTodos(
      rows,
      ids.map((id) => expected[id - 1]!),
    );
    return ms / reads;
  });
}

export function readMany({ store, sample, expected }: Fixture, rows: number) {
  return sample({ atLeast: 5, atMost: 20 }, async () => {
    const { ms, result } = await timed(() => store.list(rows));
    checkTodos(result, expected.slice(0, rows));
    return ms;
  });
}

export function write({ store, sample, planEdit, checkFirst }: Fixture) {
  const writes = 25;
  return sample({ atLeast: 3, atMost: 20 }, async (index) => {
    const edits = spreadIds(index, writes, EDITED_ROWS).map(planEdit);
    const { ms } = await timed(async () => {
      for (const { id, title } of edits) await store.rename(id, title);
    });
    await checkFirst(EDITED_ROWS);
    return ms / writes;
  });
}

export function burst({ store, sample, planEdit, checkFirst }: Fixture, writes: number) {
  return sample({ atLeast: 1, atMost: 12 }, async (index) => {
    const edits = spreadIds(index, writes, EDITED_ROWS).map(planEdit);
    const { ms } = await timed(() =>
      Promise.all(edits.map(({ id, title }) => store.rename(id, title))),
    );
    await checkFirst(EDITED_ROWS);
    return ms;
  });
}

function spreadIds(index: number, length: number, rows: number): number[] {
  return Array.from({ length }, (_, step) => spreadId(index * length + step, rows));
}
