import type { Page } from 'playwright';
import { expect, onTestFinished } from 'vitest';
import { openChromiumPage } from './browser-profile.js';
import type { ServerProcess } from './server.js';

const TOOLING =
  /^\[vite\] connect|^\[rsbuild\]|^\[HMR\] connected|^\[Fast Refresh\]|Download the React DevTools/;

/** Uses a list of todos as a visitor would. Each check also fails on any word on the console. */
export function visitor(page: Page) {
  const printed: string[] = [];
  page.on('console', (message) => TOOLING.test(message.text()) || printed.push(message.text()));
  page.on('pageerror', (error) => printed.push(String(error)));

  // With the console in the comparison, a failure shows its own cause.
  const expectSilently = <T>(read: () => Promise<T>, value: T) =>
    expect.poll(async () => ({ value: await read(), printed })).toEqual({ value, printed: [] });

  return {
    async add() {
      const button = page.getByRole('button', { name: 'Add' });
      // A button that a server rendered ignores clicks until React has taken it over.
      const isHydrated = () =>
        button.evaluateAll((nodes) =>
          nodes.flatMap(Object.keys).some((key) => key.startsWith('__reactProps')),
        );
      await expectSilently(isHydrated, true);
      await button.click();
    },
    expectTodos: (count: number) =>
      expectSilently(() => page.locator('p').allTextContents(), Array(count).fill('Buy milk')),
  };
}

/** Fails on a todo that a reload loses, or any word on the console. */
export async function expectExampleToWork(page: Page, url: string) {
  const { add, expectTodos } = visitor(page);

  await page.goto(url);
  await expectTodos(0);
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
  await add();
  await expectTodos(1);

  await page.reload();
  await expectTodos(1);
  await add();
  await expectTodos(2);
}

/** The same, in a new browser, for a server that must not warn either. */
export async function expectServerToWork(server: ServerProcess) {
  onTestFinished(server.stop);
  await expectExampleToWork(await openChromiumPage(), server.url);
  expect(server.warnings()).toBe('');
}

/** What a page that only opens a database says of it. */
export const outcomeOf = (page: Page) => page.locator('output:not(:empty)').textContent();
