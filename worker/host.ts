import { DatabaseError, messageOf, toWireError } from '../src/errors.js';
import type { FromWorker, ToWorker } from '../src/protocol.js';
import { Engine } from './engine/engine.js';
import type { Session } from './engine/session.js';
import { deleteStorage, openStorage } from './storage/open-storage.js';

/** Serves the page that started this worker. Returns the handler of that page's messages. */
export function createHost(post: (message: FromWorker) => void): (message: ToWorker) => void {
  let open: { engine: Engine; session: Session } | undefined;

  const fail = (thrown: unknown): void => {
    open = undefined;
    const error =
      thrown instanceof DatabaseError
        ? thrown
        : new DatabaseError('WORKER_FAILED', `The worker crashed: ${messageOf(thrown)}`);
    post({ type: 'failed', error: toWireError(error) });
  };

  const handle = async (message: ToWorker): Promise<void> => {
    if (message.type === 'calls') return open?.engine.receive(open.session, message);
    if (message.type === 'open') {
      const engine = new Engine(await openStorage(message), message.statementCacheSize, fail);
      open = { engine, session: engine.join(message.session, post) };
      return;
    }
    const engine = open?.engine;
    open = undefined;
    await (message.type === 'delete' ? deleteStorage(message.name) : engine?.close());
    post({ type: 'done' });
  };

  post({ type: 'started' });
  return (message) => void handle(message).catch(fail);
}
