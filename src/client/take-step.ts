// An undo must find all that was typed in the database, and leave none of it in the input.

import type { HistoryAction } from '../contract/history/requests.js';
import type { Client } from './client.js';

/** `taken` never rejects, and tells whether the step was taken. */
type StepListener = (taken: Promise<boolean>) => void;

// Each is for one client, or without one for all.
const holds = new Map<Promise<void>, Client | undefined>();
const listeners = new Map<StepListener, Client | undefined>();

/** An undo, a redo or a restore. */
export async function takeStep<T = boolean>(client: Client, action: HistoryAction): Promise<T> {
  const saves = concerning(client, holds);
  // Without a needless wait, so that it keeps its place among the client's calls.
  if (saves.length > 0) await Promise.all(saves);
  const answer = client.life.call({ type: 'history', ...action });
  const taken = answer.then(
    (value) => value !== false,
    () => false,
  );
  for (const listener of concerning(client, listeners)) listener(taken);
  return (await answer) as T;
}

/** Makes steps wait until `saved` resolves. */
export function holdSteps(client: Client | undefined, saved: Promise<void>): void {
  holds.set(saved, client);
  void saved.then(() => holds.delete(saved));
}

/** Calls `listener` as each step is asked for. Returns a way to stop. */
export function onStep(client: Client | undefined, listener: StepListener): () => void {
  listeners.set(listener, client);
  return () => void listeners.delete(listener);
}

function concerning<T>(client: Client, all: Map<T, Client | undefined>): T[] {
  return [...all.keys()].filter((each) => (all.get(each) ?? client) === client);
}
