import type { FromWorker, ToWorker } from '../src/contract/protocol.js';
import { DatabaseError } from '../src/contract/errors.js';
import { nextTask } from './engine/next-task.js';
import type { WorkerOptions } from './functions/worker-options.js';
import { Host } from './host.js';
import { loadSqlite } from './sqlite/load-sqlite.js';
import { DiskFiles } from './storage/file/disk-files.js';
import { movedError } from './storage/file/file-errors.js';
import { openFileStorage, type FileStorage } from './storage/file/file-storage.js';

export { checkWorkerOptions, type WorkerOptions } from './functions/worker-options.js';

/** Stands in for the worker of a database in a file, in the calling thread. */
export class FileHost {
  /** A script need not close its database, and should leave no WAL behind for that. */
  static readonly #open = new Set<FileHost>();
  static {
    process.on('exit', () => FileHost.#open.forEach((host) => host.letGo()));
  }

  readonly #host: Host;
  #disk: DiskFiles | undefined;
  #storage: FileStorage | undefined;
  #hasLetGo = false;

  constructor(
    path: string,
    readOnly: boolean,
    options: WorkerOptions,
    receive: (message: FromWorker) => void,
  ) {
    const post = (message: FromWorker): void => {
      // It has been closed, or its state is unknown. Either way it is not touched again.
      if (/^(done|failed|crashed)$/.test(message.type)) this.#unlock();
      void nextTask().then(() => receive(message));
    };
    this.#host = new Host(post, false, options, async (_, sealing) => {
      const wasm = await loadSqlite();
      if (this.#hasLetGo) throw new DatabaseError('DATABASE_CLOSED', 'The file has been closed.');
      this.#disk = new DiskFiles(path, readOnly);
      FileHost.#open.add(this);
      return (this.#storage = await openFileStorage(wasm, this.#disk, sealing));
    });
  }

  post(message: ToWorker): void {
    this.#host.receive(message);
  }

  /** Throws if the file's path no longer leads to it, so that it could not be opened again. */
  checkInPlace(): void {
    if (this.#disk?.isMoved) throw movedError(this.#disk.path);
  }

  /** Unlocks the file at once, where a `shutdown` takes its turn. */
  letGo(): void {
    try {
      this.#storage?.tidy();
    } finally {
      this.#unlock();
    }
  }

  #unlock(): void {
    this.#hasLetGo = true;
    this.#storage = undefined;
    this.#disk?.release();
    FileHost.#open.delete(this);
  }
}
