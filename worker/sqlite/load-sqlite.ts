import initSqlite, { type Sqlite3Static } from '@sqlite.org/sqlite-wasm';
import { DatabaseError, messageOf } from '../../src/errors.js';
import { Wasm } from './wasm.js';

let loading: Promise<Wasm> | undefined;

let lastLoggedError: unknown;

/** The pool turns every exception into SQLITE_IOERR. Its log alone says what was thrown. */
export function takeLoggedError(): unknown {
  const error = lastLoggedError;
  lastLoggedError = undefined;
  return error;
}

/** Loads SQLite, once per thread. */
export function loadSqlite(): Promise<Wasm> {
  loading ??= load();
  return loading;
}

async function load(): Promise<Wasm> {
  const silence = (): void => {};
  // SQLite reads this global as it starts, and then deletes it.
  Object.assign(globalThis, {
    sqlite3ApiConfig: {
      debug: silence,
      log: silence,
      warn: silence,
      error: (...parts: unknown[]) => (lastLoggedError = parts.at(-1)),
      disable: { vfs: { kvvfs: true, opfs: true, 'opfs-wl': true, 'opfs-vfs': true } },
    },
  });
  const init = initSqlite as (emscriptenOptions: object) => Promise<Sqlite3Static>;
  try {
    return new Wasm(await init({ print: silence, printErr: silence }));
  } catch (error) {
    throw new DatabaseError(
      'WORKER_FAILED',
      'SQLite (sqlite3.wasm) did not load. Check that the file is deployed and reachable, and ' +
        "that a content security policy allows script-src 'wasm-unsafe-eval' and " +
        `connect-src 'self'. Cause: ${messageOf(error)}`,
    );
  }
}
