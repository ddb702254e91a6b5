import type { Client } from './client.js';

/** `db.history.undo` and `redo`. */
export async function takeStep({ life }: Client, action: 'undo' | 'redo'): Promise<boolean> {
  return (await life.call({ type: 'history', action })) as boolean;
}
