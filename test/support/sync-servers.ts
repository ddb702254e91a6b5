// Each back end of sync behind a real HTTP server on loopback, with the login of `grant-headers.ts`.

import { cp, rm } from 'node:fs/promises';
import { PGlite } from '@electric-sql/pglite';
import pg from 'pg';
import { createSyncHandler, postgresStore } from 'react-live-sqlite/server';
import { authorize, headersFor } from './grant-headers.js';
import { startPostgres } from './postgres.js';
import { serveHandler } from './serve-handler.js';
import { startWorkerd } from './workerd.js';

export { headersFor };

export const BACK_ENDS = ['PGlite', 'PostgreSQL', 'workerd'] as const;
export type BackEnd = (typeof BACK_ENDS)[number];

export interface SyncedRow {
  tbl: string;
  key: unknown[];
  data: Record<string, unknown>;
}

/** To reset, back up or restore workerd restarts it, which fails the requests that are under way. */
export interface SyncServer {
  url: string;
  /** What the back end reads with SQL, in the order of the last change. */
  rowsOf(space: string): Promise<SyncedRow[]>;
  /** Loses every space. */
  reset(): Promise<void>;
  /** Copies every space, and gives a function that puts the copy back. */
  backup(): Promise<() => Promise<void>>;
  stop(): Promise<void>;
}

interface Options {
  holdMs?: number;
}

export async function startSyncServer(
  backEnd: BackEnd,
  options: Options = {},
): Promise<SyncServer> {
  if (backEnd === 'workerd') return onWorkerd(options);
  if (backEnd === 'PGlite') {
    const db = await PGlite.create();
    return onPostgres(db, options, { script: (sql) => db.exec(sql), end: () => db.close() });
  }
  const postgres = await startPostgres();
  const pool = new pg.Pool({ connectionString: postgres.url });
  const end = () => pool.end().finally(postgres.stop);
  return onPostgres(pool, options, { script: (sql) => pool.query(sql), end });
}

/** In the order in which an exchange locks them. */
const TABLES = ['sqlitelive_spaces', 'sqlitelive_commits', 'sqlitelive_rows'];

async function onPostgres(
  db: PGlite | pg.Pool,
  options: Options,
  { script, end }: { script(sql: string): Promise<unknown>; end(): Promise<void> },
): Promise<SyncServer> {
  const handler = createSyncHandler({ store: postgresStore(db), authorize, ...options });
  const http = await serveHandler(handler);
  // The first request makes the tables.
  await fetch(http.url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headersFor({ space: 'first' }) },
    body: JSON.stringify({ protocol: 1, space: null, cursor: null, holds: false, rows: [] }),
  }).then((response) => response.text());

  /** It waits for the writes that are under way. A read holds one table at a time, and may go on. */
  const onEachTable = async (statement: (table: string) => string) =>
    void (await script(`LOCK ${TABLES} IN EXCLUSIVE MODE; ${TABLES.map(statement).join(';')}`));
  let backups = 0;
  return {
    url: http.url,
    async rowsOf(space) {
      const query = 'SELECT tbl, key, data FROM sqlitelive_synced WHERE space = $1 ORDER BY seq';
      return (await (db as pg.Pool).query<SyncedRow>(query, [space])).rows;
    },
    reset: () => onEachTable((table) => `DELETE FROM ${table}`),
    async backup() {
      const copy = `backup_${++backups}`;
      await onEachTable((table) => `CREATE TABLE ${copy}_${table} AS TABLE ${table}`);
      return () =>
        onEachTable((table) => `DELETE FROM ${table}; INSERT INTO ${table} TABLE ${copy}_${table}`);
    },
    stop: () => http.stop().finally(end),
  };
}

async function onWorkerd({ holdMs }: Options): Promise<SyncServer> {
  const workerd = await startWorkerd(new URL('./sync-worker.ts', import.meta.url), {
    objects: { SPACES: 'Space' },
    variables: holdMs === undefined ? {} : { HOLD_MS: holdMs },
    persist: true,
  });
  const remove = (folder: string) => rm(folder, { recursive: true, force: true });
  const copy = (from: string, to: string) => cp(from, to, { recursive: true });
  let backups = 0;
  return {
    url: `${workerd.url}/sync`,
    async rowsOf(space) {
      const response = await fetch(`${workerd.url}/rows`, { headers: headersFor({ space }) });
      if (!response.ok) throw new Error(await response.text());
      return response.json();
    },
    reset: () => workerd.restart(remove),
    async backup() {
      const suffix = `-backup-${++backups}`;
      await workerd.restart((folder) => copy(folder, folder + suffix));
      return () =>
        workerd.restart((folder) => remove(folder).then(() => copy(folder + suffix, folder)));
    },
    stop: workerd.stop,
  };
}
