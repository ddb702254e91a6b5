// The real worker, but SQLite's `.wasm` file comes only once it has reached for the stored data.

import { startWorker } from 'react-live-sqlite/worker';

const reached = new Promise<void>((resolve) => {
  const notice = (prototype: object, name: string) => {
    const method = Reflect.get(prototype, name);
    Reflect.set(prototype, name, function (this: unknown, ...args: unknown[]) {
      resolve();
      return method.apply(this, args);
    });
  };
  notice(FileSystemFileHandle.prototype, 'createSyncAccessHandle');
  notice(IDBObjectStore.prototype, 'getAll');
});

const download = fetch;
globalThis.fetch = (...args) => reached.then(() => download(...args));

startWorker();
