// Opens the contender that the address names. The runner drives it through `window.bench`.

import { checkEqual, checkTodos } from './check.js';
import type { ContenderModule } from './store.js';
import { generateTodo } from './todos.js';
import { createFixture, ROWS, type Fixture } from './workloads/fixture.js';
import type { PageWorkload } from './workloads/index.js';

const address = new URLSearchParams(location.search);
const modules = import.meta.glob<ContenderModule>(['./contenders/*.tsx', './peers/*.tsx']);
const [, load] = Object.entries(modules).find(([path]) =>
  path.endsWith(`/${address.get('module')}.tsx`),
)!;

// It starts with the page, as an application's would: `reopen` must not wait for the runner.
const opening = load().then(async ({ open }) => {
  const store = await open({ follows: address.has('follows') });
  // No workload edits the last row.
  const lastRow = await store.get(ROWS);
  return { store, lastRow, readAt: performance.now() };
});

let fixture: Fixture;

const bench = {
  async open() {
    await opening;
    checkEqual('crossOriginIsolated, which the fine timer needs,', crossOriginIsolated, true);
  },
  async fill() {
    fixture = await createFixture((await opening).store);
  },
  async run(name: PageWorkload) {
    const { workloads } = await import('./workloads/index.js');
    return workloads[name](fixture);
  },
  async timeToFirstRead() {
    const { lastRow, readAt } = await opening;
    checkTodos([lastRow], [generateTodo(ROWS)]);
    return readAt;
  },
};

declare global {
  var bench: Bench;
}
type Bench = typeof bench;
globalThis.bench = bench;
