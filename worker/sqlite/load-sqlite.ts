import initSqlite, { type Sqlite3Static } from '@sqlite.org/sqlite-wasm';
import { DatabaseError, messageOf } from '../../src/contract/errors.js';
import { Wasm } from './wasm.js';

const WORKER_FIX =
  'If your bundler did not emit that file, see "esbuild and other bundlers" in ' +
  "react-live-sqlite's docs/frameworks.md. If it did, check that the file is reachable, and that a " +
  "content security policy allows script-src 'wasm-unsafe-eval' and connect-src 'self'.";
const IN_PROCESS_FIX =
  'Outside a browser, packages must be resolved with the "node" export condition. ' +
  'Under Jest, see "Jest" in react-live-sqlite\'s docs/testing.md.';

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
    const fix = 'WorkerGlobalScope' in globalThis ? WORKER_FIX : IN_PROCESS_FIX;
    throw new DatabaseError(
      'WORKER_FAILED',
      `SQLite (sqlite3.wasm) did not load. ${fix} Cause: ${messageOf(error)}`,
    );
  }
}
