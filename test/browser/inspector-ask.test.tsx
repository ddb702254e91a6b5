import { cleanup, fireEvent, render, within } from '@testing-library/react';
import { StrictMode } from 'react';
import { DatabaseProvider } from 'react-live-sqlite';
import type { Generate } from 'react-live-sqlite/ask';
import { DatabaseInspector } from 'react-live-sqlite/inspector';
import { afterEach, expect, test } from 'vitest';

afterEach(cleanup);

const migrations = ["CREATE TABLE notes (title); INSERT INTO notes VALUES ('First')"];
const MARKUP = '<img src="data:," alt="markup">';

/** An inspector whose model replies when the test does. */
async function inspect() {
  const calls: { signal: AbortSignal; reply(sql: string, explanation?: string): void }[] = [];
  const generate: Generate = ({ signal }) =>
    new Promise((resolve) => {
      calls.push({
        signal,
        reply: (sql, explanation) => resolve(JSON.stringify({ sql, explanation })),
      });
    });
  const app = (given?: Generate) => (
    <StrictMode>
      <DatabaseProvider storage="memory" migrations={migrations}>
        <DatabaseInspector generate={given} />
      </DatabaseProvider>
    </StrictMode>
  );
  const { container, rerender } = render(app(generate));
  const host = () => container.querySelector('[data-database-inspector]');
  await expect.poll(() => host()?.shadowRoot?.querySelector('.cm-content')).toBeTruthy();
  const root = host()!.shadowRoot!.firstElementChild as HTMLElement;
  const panel = within(root);
  return {
    root,
    panel,
    calls,
    editorText: () => panel.getByRole('textbox', { name: 'SQL editor' }).textContent,
    press: (name: string) => fireEvent.click(panel.getByRole('button', { name })),
    dropGenerate: () => rerender(app()),
    type(value: string) {
      const field = panel.getByRole('textbox', { name: 'Ask a question' });
      fireEvent.input(field, { target: { value } });
      fireEvent.keyDown(field, { key: 'Enter' });
    },
    async call(index: number) {
      await expect.poll(() => calls[index]).toBeDefined();
      return calls[index]!;
    },
  };
}

test("the query waits in the editor, and the model's words stay text", async () => {
  const { root, panel, type, call, press, editorText } = await inspect();
  const sql = `SELECT title FROM notes WHERE title != '${MARKUP}'`;
  type('Which?');
  (await call(0)).reply(sql, MARKUP);
  await panel.findByText(MARKUP);
  expect(editorText()).toBe(sql);
  panel.getByText('Results appear here, and stay live');
  press('Run');
  await panel.findByText('1 row');

  type('And now?');
  (await call(1)).reply('DELETE FROM notes');
  (await call(2)).reply(`SELECT [${MARKUP}]`);
  expect((await panel.findByRole('alert')).textContent).toContain(`no such column: ${MARKUP}`);
  expect(editorText()).toBe(sql);
  expect(root.querySelector('img[alt=markup]')).toBeNull();

  type('Something else?');
  (await call(3)).reply('SELECT 2');
  await panel.findByText('Results appear here, and stay live');
});

test('a question is asked once, and aborted by the next, by Cancel and with the box', async () => {
  const { panel, calls, type, call, press, editorText, dropGenerate } = await inspect();
  type('One?');
  const first = await call(0);
  press('Ask');
  expect(first.signal.aborted).toBe(false);
  type('Two?');
  expect(first.signal.aborted).toBe(true);
  const second = await call(1);
  press('Cancel');
  expect(second.signal.aborted).toBe(true);

  press('Ask');
  (await call(2)).reply('SELECT 3', 'Three.');
  first.reply('SELECT 1');
  second.reply('SELECT 2');
  await panel.findByText('Three.');

  type('Four?');
  const last = await call(3);
  dropGenerate();
  expect(last.signal.aborted).toBe(true);
  expect(panel.queryByRole('button', { name: 'Ask' })).toBeNull();
  expect(editorText()).toBe('SELECT 3');
  expect(calls).toHaveLength(4);
});
