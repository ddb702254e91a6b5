// The example shows neither its role nor its storage, so both are read from the browser.

import { expect } from 'vitest';
import { sharedNames } from '../../../src/contract/protocol.js';
import { storageIdOf } from '../../../src/contract/stored/storage-id.js';
import type { Tab } from './browser.js';

const NAME = 'todos';

const TODOS = `[...document.querySelectorAll('p')].map((todo) => todo.textContent)`;

// A tab learns its own client id from a lock that it holds itself.
const ROLE = `navigator.locks.request('this tab', async () => {
  const { held, pending } = await navigator.locks.query();
  const own = held.find(({ name }) => name === 'this tab').clientId;
  const isForLead = ({ name, clientId }) =>
    clientId === own && name === ${JSON.stringify(sharedNames(NAME).leaderLock)};
  return held.some(isForLead) ? 'leader' : pending.some(isForLead) ? 'follower' : null;
})`;

const STORAGE = `(async () => {
  const resultOf = (request) => new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
  const site = await resultOf(indexedDB.open('react-live-sqlite/${await storageIdOf(NAME)}'));
  const store = (name) => site.transaction(name).objectStore(name);
  const { storage } = await resultOf(store('meta').get('record'));
  const blocks = await resultOf(store('blocks').count());
  site.close();
  return { storage, hasPagesInIndexedDb: blocks > 0 };
})()`;

export async function addTodo(tab: Tab) {
  await expect.poll(() => tab.evaluate(`!!document.querySelector('button')`)).toBe(true);
  await tab.click('button');
}

export async function expectTab(tab: Tab, role: 'leader' | 'follower', todos: number) {
  await expect
    .poll(async () => ({ role: await tab.evaluate(ROLE), todos: await tab.evaluate(TODOS) }))
    .toEqual({ role, todos: Array(todos).fill('Buy milk') });
}

export async function expectStorage(tab: Tab, storage: string) {
  expect(await tab.evaluate(STORAGE)).toEqual({
    storage,
    hasPagesInIndexedDb: storage === 'indexeddb',
  });
}
