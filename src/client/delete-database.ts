import { checkCanStore, leaderLock } from '../connection/locks.js';
import { spawnWorker } from '../connection/spawn-worker.js';
import { DatabaseError, fromWireError } from '../errors.js';

/** Deletes a stored database for good. It is no error if there is none. */
export async function deleteDatabase(name: string): Promise<void> {
  if (typeof name !== 'string') {
    throw new DatabaseError('INVALID_ARGUMENT', 'deleteDatabase takes the name of a database.');
  }
  if (checkCanStore()) return;
  await navigator.locks.request(leaderLock(name), () => deleteInWorker(name));
}

function deleteInWorker(name: string): Promise<void> {
  return new Promise((resolve, reject) => {
    const end = (error?: DatabaseError): void => {
      worker.terminate();
      if (error) reject(error);
      else resolve();
    };
    const worker = spawnWorker(undefined, {
      message(message) {
        if (message.type === 'done') end();
        if (message.type === 'failed') end(fromWireError(message.error));
      },
      error: end,
    });
    worker.post({ type: 'delete', name });
  });
}
