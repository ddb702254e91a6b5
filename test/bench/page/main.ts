// Opens the contender that the address names. The runner drives it through `window.bench`.

import { checkEqual, checkTodos } from './check.js';
import type { ContenderModule } from './store.js';
import { generateTodo, type Todo } from './todos.js';
import { createFixture, resumeFixture, ROWS, type Fixture } from './workloads/fixture.js';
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

// Not with the page: `reopen` would count it.
const loadWorkloads = async () => (await import('./workloads/index.js')).workloads;

const bench = {
  async open() {
    await opening;
    checkEqual('crossOriginIsolated, which the fine timer needs,', crossOriginIsolated, true);
  },
  async fill() {
    fixture = await createFixture((await opening).store);
  },
  async possible(names: PageWorkload[]) {
    const workloads = await loadWorkloads();
    return names.filter((name) => fixture.store.hooks || !workloads[name].needsHooks);
  },
  async run(name: PageWorkload) {
    return (await loadWorkloads())[name](fixture);
  },
  edited: () => [...fixture.edited.values()],
  async runOnce(name: PageWorkload, edited: Todo[]) {
    fixture = resumeFixture((await opening).store, edited);
    return (await loadWorkloads())[name](fixture);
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
