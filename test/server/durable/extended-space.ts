// Runs in workerd: an application whose space has tables and requests of its own.

import { durableObjectStore, openDurableDatabase, SyncSpace } from 'react-live-sqlite/cloudflare';
import type { DurableDatabase, DurableStorage } from 'react-live-sqlite/cloudflare';
import { createSyncHandler } from 'react-live-sqlite/server';

type Storage = DurableStorage & { deleteAll(): Promise<void> };

export class Space extends SyncSpace {
  readonly #storage: Storage;
  readonly #own: DurableDatabase;

  constructor(ctx: { storage: Storage }, env: unknown) {
    super(ctx, env);
    this.#storage = ctx.storage;
    this.#own = openDurableDatabase(ctx.storage, { migrations: ['CREATE TABLE own (title)'] });
  }

  override async fetch(request: Request) {
    const { pathname } = new URL(request.url);
    if (pathname === '/wipe') await this.#storage.deleteAll();
    else if (pathname === '/sql') {
      return Response.json((await this.#own.execute(await request.text())).rows);
    }
    return super.fetch(request);
  }
}

/** It has forgotten `super.fetch`. */
export class Greedy extends SyncSpace {
  override async fetch() {
    return Response.json({});
  }
}

interface Namespace {
  idFromName(name: string): object;
  get(id: object): { fetch: typeof fetch };
}

const logged: string[] = [];

export default {
  fetch(request: Request, env: Record<string, Namespace>) {
    const { pathname, searchParams } = new URL(request.url);
    const space = searchParams.get('space')!;
    const spaces = env[space === 'greedy' ? 'GREEDY' : 'SPACES']!;
    if (pathname === '/log') return Response.json(logged.splice(0));
    if (pathname.startsWith('//')) {
      const passedOn = new Request(new URL(pathname, 'https://space'), request);
      return spaces.get(spaces.idFromName(space)).fetch(passedOn);
    }
    if (pathname !== '/sync') return spaces.get(spaces.idFromName(space)).fetch(request);
    return createSyncHandler({
      store: durableObjectStore(spaces),
      authorize: () => ({ space }),
      onError: (error) => logged.push(String(error)),
    })(request);
  },
};
