import type { Page } from 'playwright';
import { expect } from 'vitest';

const TOOLING = /^\[vite\] connect|Download the React DevTools/;

/** Uses the example as a visitor would, and fails on a lost todo or any word on the console. */
export async function expectExampleToWork(page: Page, url: string) {
  const printed: string[] = [];
  page.on('console', (message) => TOOLING.test(message.text()) || printed.push(message.text()));
  page.on('pageerror', (error) => printed.push(String(error)));

  const add = () => page.getByRole('button', { name: 'Add' }).click();
  // With the console in the comparison, a failure shows its own cause.
  const expectTodos = (todos: string[]) =>
    expect
      .poll(async () => ({ todos: await page.locator('p').allTextContents(), printed }), {
        timeout: 30_000,
      })
      .toEqual({ todos, printed: [] });

  await page.goto(url);
  await expectTodos([]);
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
  await add();
  await expectTodos(['Buy milk']);

  await page.reload();
  await expectTodos(['Buy milk']);
  await add();
  await expectTodos(['Buy milk', 'Buy milk']);
}
