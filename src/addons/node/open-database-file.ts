import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { checkWorkerOptions, type WorkerOptions } from '../../../worker/on-file.js';
import {
  check,
  classOf,
  DATABASE_OPTIONS,
  openThrough,
  warnOfUnknown,
  type Database,
  type DatabaseOptions,
} from '../../addon-api.js';
import { messageOf } from '../../contract/errors.js';
import { FileTransport } from './file-transport.js';

export interface DatabaseFileOptions
  extends Omit<DatabaseOptions, 'name' | 'storage' | 'worker'>, WorkerOptions {}

const OPTIONS = [...DATABASE_OPTIONS, 'functions', 'aggregates', 'collations'];

/** Opens a SQLite file, creating and migrating it as needed. It stays locked until `close`. */
export function openDatabaseFile(path: string | URL, options: DatabaseFileOptions = {}): Database {
  const name = absolutePathOf(path);
  check(
    typeof options === 'object' && options !== null,
    'The options of openDatabaseFile are an object, such as { migrations }.',
  );
  warnOfUnknown('openDatabaseFile', options, OPTIONS);
  // An application may pass the options that it opens with in a browser.
  const { functions, aggregates, collations, storage, worker, ...shared } =
    options as DatabaseOptions & WorkerOptions;
  const own = { functions, aggregates, collations };
  check(
    Object.values(own).every((given) => given === undefined || Object(given) === given),
    'functions, aggregates and collations are objects, each with its entries by name.',
  );
  checkWorkerOptions(own, 'openDatabaseFile');
  return openThrough(
    { ...shared, name },
    { storage: 'file', Transport: FileTransport.bind(null, own) },
  );
}

/** Resolved now, so that a later `chdir` does not change which file a `retry` opens. */
function absolutePathOf(path: string | URL): string {
  if (classOf(path) === 'URL') {
    try {
      return fileURLToPath(String(path));
    } catch (error) {
      check(false, `openDatabaseFile takes only a file: URL. ${messageOf(error)}`);
    }
  }
  check(
    typeof path === 'string' && /^[^\0]+$/.test(path),
    'openDatabaseFile takes the path of a file, or a file: URL, and then its options.',
  );
  check(path !== ':memory:', "For a database in memory, use openDatabase({ storage: 'memory' }).");
  return resolve(path);
}
