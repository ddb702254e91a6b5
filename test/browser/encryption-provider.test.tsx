import { QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { cleanup, render, screen } from '@testing-library/react';
import { StrictMode, useState, type ReactNode } from 'react';
import {
  DatabaseProvider,
  useDatabase,
  useMutation,
  useQuery,
  type Database,
  type DatabaseOptions,
} from 'react-live-sqlite';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { KEY, OTHER_KEY, under } from '../support/secrets.js';
import { openReady, uniqueName } from '../support/targets.js';

afterEach(cleanup);

// Each open that fails is logged.
beforeEach(() => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  return () => logged.mockRestore();
});

const migrations = [`CREATE TABLE t AS SELECT 'row' AS v`];
const strictly = { wrapper: StrictMode };

/** A child of a provider, and what it was given. */
class Child {
  db!: Database;
  /** Differs for each mount. */
  state!: object;
  write!: () => Promise<unknown>;
  readonly texts: string[] = [];

  readonly Show = () => {
    const { data, error } = useQuery('SELECT v FROM t');
    const { mutateAsync } = useMutation('INSERT INTO t VALUES (?)');
    this.write = () => mutateAsync(['new']);
    this.db = useDatabase();
    [this.state] = useState({});
    this.texts.push(error?.code ?? data?.map(({ v }) => v).join() ?? 'pending');
    return <p>child</p>;
  };

  within(options: DatabaseOptions): ReactNode {
    return (
      <DatabaseProvider migrations={migrations} {...options}>
        <this.Show />
      </DatabaseProvider>
    );
  }

  shows(text: string) {
    return expect.poll(() => this.texts.at(-1)).toBe(text);
  }
}

async function encryptedName() {
  const name = uniqueName();
  await (await openReady({ name, migrations, ...under(KEY) })).close();
  return name;
}

test('providers share a client only if their secrets are equal', async () => {
  const name = await encryptedName();
  const [first, equal, wrong, missing] = [new Child(), new Child(), new Child(), new Child()];
  render(
    <QueryClientProvider client={new QueryClient()}>
      {first.within({ name, ...under(KEY) })}
      {equal.within({ name, encryption: { key: KEY.key.slice() } })}
      {wrong.within({ name, ...under(OTHER_KEY) })}
      {missing.within({ name })}
    </QueryClientProvider>,
    strictly,
  );
  for (const child of [first, equal]) await child.shows('row');
  expect(equal.db).toBe(first.db);
  for (const child of [wrong, missing]) {
    await child.shows('WRONG_KEY');
    expect(child.texts).not.toContain('row');
  }
});

test('the right key opens after a wrong one, and no row outlasts it', async () => {
  const [name, child] = [await encryptedName(), new Child()];
  const { rerender } = render(child.within({ name, ...under(OTHER_KEY) }), strictly);
  await child.shows('WRONG_KEY');
  rerender(child.within({ name, ...under(KEY) }));
  await child.shows('row');
  child.texts.length = 0;
  rerender(child.within({ name }));
  await child.shows('WRONG_KEY');
  expect(child.texts).not.toContain('row');
});

test.each(['opfs', 'memory'] as const)(
  'on %s, the children stay mounted through changeEncryption and its new prop',
  async (storage) => {
    const [options, child] = [{ name: uniqueName(), storage }, new Child()];
    const { rerender } = render(child.within(options), strictly);
    await child.shows('row');
    const { db, state } = child;
    child.texts.length = 0;
    for (const secret of [KEY, OTHER_KEY, null]) {
      await db.changeEncryption(secret);
      rerender(child.within({ ...options, ...under(secret) }));
      await child.write();
    }
    await child.shows('row,new,new,new');
    expect([child.db === db, child.state === state]).toEqual([true, true]);
    expect(child.texts.filter((text) => !text.startsWith('row'))).toEqual([]);
  },
);

test('after changeEncryption, a new provider needs the new secret', async () => {
  const [name, first, old, next] = [await encryptedName(), new Child(), new Child(), new Child()];
  render(first.within({ name, ...under(KEY) }), strictly);
  await first.db.changeEncryption(OTHER_KEY);
  render(old.within({ name, ...under(KEY) }), strictly);
  render(next.within({ name, ...under(OTHER_KEY) }), strictly);
  await Promise.all([old.shows('WRONG_KEY'), next.shows('row')]);
  expect(next.db).toBe(first.db);
});

test("the passphrase is in no key of React's or TanStack's", async () => {
  const [queryClient, child, passphrase] = [new QueryClient(), new Child(), 'hunter2'];
  render(
    <QueryClientProvider client={queryClient}>
      {child.within({ storage: 'memory', encryption: { passphrase } })}
    </QueryClientProvider>,
  );
  await child.write();
  await child.shows('row,new');
  const element = screen.getByText('child');
  const fiberAt = Object.keys(element).find((key) => key.startsWith('__reactFiber'))!;
  const keys: unknown[] = [
    queryClient
      .getQueryCache()
      .getAll()
      .map(({ queryKey, queryHash }) => [queryKey, queryHash]),
    queryClient
      .getMutationCache()
      .getAll()
      .map(({ options }) => options.mutationKey),
  ];
  for (let fiber = Reflect.get(element, fiberAt); fiber; fiber = fiber.return) keys.push(fiber.key);
  expect(JSON.stringify(keys)).toMatch(/SELECT v FROM t.*memory/);
  expect(JSON.stringify(keys)).not.toContain(passphrase);
});
