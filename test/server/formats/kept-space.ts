// Runs in workerd: an application whose object already has tables when today's code first runs in it.

import { openDurableDatabase, type DurableStorage } from 'react-live-sqlite/cloudflare';
import { Space } from '../../support/sync-worker.js';

export { default } from '../../support/sync-worker.js';

const migrations = ['CREATE TABLE own (title)', () => {}];

export class KeptSpace extends Space {
  constructor(
    private readonly ctx: { storage: DurableStorage },
    env: { TABLES: string },
  ) {
    ctx.storage.sql.exec(env.TABLES);
    super(ctx, env);
  }

  override async fetch(request: Request) {
    if (new URL(request.url).pathname !== '/migrate') return super.fetch(request);
    const codeWith = (list: typeof migrations) =>
      openDurableDatabase(this.ctx.storage, { migrations: list }).ready.then(
        () => 'ready',
        ({ code }) => code,
      );
    return Response.json([await codeWith(migrations), await codeWith([...migrations].reverse())]);
  }
}
