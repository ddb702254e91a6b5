// Runs in workerd. The path names an object, and the body what it is to do.

import { openDurableDatabase } from 'react-live-sqlite/cloudflare';
import type { DurableDatabase, DurableStorage } from 'react-live-sqlite/cloudflare';
import { failure, outcomes } from './outcome.js';
import { SHARED_CASES } from './shared-cases.js';

export type Job =
  | { sharedCase: string }
  | { options?: object; method: string; args: unknown[] }
  | { add: number; shouldUndo: boolean };

interface State {
  storage: DurableStorage;
  blockConcurrencyWhile(work: () => Promise<void>): Promise<void>;
}

/** JSON has no bigints. */
const revive = (_: string, value: unknown) =>
  typeof value === 'string' && /^-?\d+n$/.test(value) ? BigInt(value.slice(0, -1)) : value;

export class Subject {
  constructor(private readonly state: State) {}

  async fetch(request: Request) {
    const { storage } = this.state;
    const job = JSON.parse(await request.text(), revive) as Job;
    if ('sharedCase' in job) {
      const open = (options?: object) => openDurableDatabase(storage, options);
      return Response.json(await SHARED_CASES[job.sharedCase]!(open));
    }
    if (!('method' in job)) throw new Error('This is a job for a Counter.');
    try {
      const db = openDurableDatabase(storage, job.options);
      const result = await Reflect.get(db, job.method).apply(db, job.args);
      return Response.json({ result });
    } catch (error) {
      const { code, message } = await failure(() => Promise.reject(error));
      return Response.json({ code, message });
    }
  }
}

export class WithoutSqlite extends Subject {}

/** Opens its database as applications do, and waits within its transactions. */
export class Counter {
  readonly #db: DurableDatabase;

  constructor(state: State) {
    this.#db = openDurableDatabase(state.storage, {
      migrations: ['CREATE TABLE c (n)', (tx) => tx.execute('INSERT INTO c VALUES (0)')],
    });
    void state.blockConcurrencyWhile(() => this.#db.ready);
  }

  async fetch(request: Request) {
    const { add, shouldUndo } = (await request.json()) as Extract<Job, { add: number }>;
    await outcomes(() =>
      this.#db.transaction(
        async (tx) => {
          const { n } = (await tx.queryOne<{ n: number }>('SELECT n FROM c'))!;
          await tx.execute('UPDATE c SET n = -1');
          await new Promise((resolve) => setTimeout(resolve, 2));
          await tx.execute('UPDATE c SET n = ?', [n + add]);
          if (shouldUndo) throw new Error('undo');
        },
        { timeoutMs: Infinity },
      ),
    );
    return Response.json(await this.#db.queryOne('SELECT n FROM c'));
  }
}

interface Namespace {
  getByName(name: string): { fetch(request: Request): Promise<Response> };
}

export default {
  fetch(request: Request, env: Record<string, Namespace>) {
    const [, binding, name] = new URL(request.url).pathname.split('/');
    return env[binding!]!.getByName(name!).fetch(request);
  },
};
