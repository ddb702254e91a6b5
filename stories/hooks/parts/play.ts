// What the play functions of the hooks have in common.

import type { StoryContext } from '@storybook/react-vite';
import { expect, waitFor } from 'storybook/test';

export async function press({ canvas, userEvent }: StoryContext, name: string) {
  await userEvent.click(await canvas.findByRole('button', { name }));
}

export function toggleBusy({ canvas, userEvent }: StoryContext) {
  return userEvent.click(canvas.getByRole('checkbox', { name: 'Keep the database busy' }));
}

/** An element's text as it is laid out, on one line. What is hidden has none. */
export function textOf(element: HTMLElement) {
  return element.innerText.replace(/\s+/g, ' ').trim();
}

export function expectRows({ canvas }: StoryContext, rows: string[]) {
  return waitFor(() => expect(canvas.queryAllByRole('listitem').map(textOf)).toEqual(rows));
}

/** Notes each state that `element` goes through, so that one shown for only a moment counts. */
export function record(element: HTMLElement, read = textOf) {
  const states = [read(element)];
  new MutationObserver(() => {
    const state = read(element);
    if (state !== states.at(-1)) states.push(state);
  }).observe(element, { subtree: true, childList: true, characterData: true });
  return states;
}
