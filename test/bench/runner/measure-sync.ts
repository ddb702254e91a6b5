import pg from 'pg';
import { createSyncHandler, postgresStore } from '../../../server/index.js';
import { startPostgres } from '../../support/postgres.js';
import { serveHandler } from '../../support/serve-handler.js';
import { timed } from '../sample.js';
import { withProfile } from './profile.js';
import type { Results } from './results.js';

type Handler = (request: Request) => Promise<Response>;

const [SPACES, AT_ONCE, ROUNDS] = [1_000, 20, 8];
const CORS = {
  'access-control-allow-origin': '*',
  'access-control-allow-headers': '*',
  'access-control-max-age': '600',
};
/** Copies of a space's second row under new keys, which is far quicker than to push them. */
const GROW = `WITH head AS (UPDATE sqlitelive_spaces SET seq = seq + $2 WHERE space = $1 RETURNING seq)
  INSERT INTO sqlitelive_rows (id, space, seq, tbl, key, state)
  SELECT sha256(int8send(n)), space, head.seq - n, tbl, '["tmore ' || n || '"]', state
  FROM head, generate_series(0::bigint, $2 - 1) AS n, sqlitelive_rows AS r WHERE space = $1 AND r.seq = 2`;

export async function measureSync(site: string, results: Results) {
  const postgres = await startPostgres({ fsync: 'on', shared_buffers: '128MB' });
  const pool = new pg.Pool({ connectionString: postgres.url });
  const handler = createSyncHandler({
    store: postgresStore(pool),
    authorize: ({ headers }) => ({ space: headers.get('space') }),
  });
  const http = await serveHandler(forAnyOrigin(handler));
  try {
    results.add('sync', 'editsPerS', await measureEditRate(handler));
    const parts = await withProfile(async (openTab) => {
      const page = await openTab(`${site}core.html`);
      await page.exposeFunction('syncUrl', () => http.url);
      await page.exposeFunction(
        'growSpace',
        async (...args: unknown[]) => void (await pool.query(GROW, args)),
      );
      return page.evaluate(() => coreBench.features.sync());
    });
    for (const [part, value] of Object.entries(parts)) results.add('sync', part, value);
  } finally {
    await http.stop();
    await pool.end().finally(postgres.stop);
  }
}

function forAnyOrigin(handler: Handler): Handler {
  return async (request) => {
    const response = request.method === 'OPTIONS' ? new Response() : await handler(request);
    for (const [name, value] of Object.entries(CORS)) response.headers.set(name, value);
    return response;
  };
}

/** Each edit is a request and a commit of its own. No HTTP is between, since its client would take a core. */
async function measureEditRate(handler: Handler): Promise<number> {
  const devices = Array.from({ length: SPACES }, (_, at) => ({
    name: `space ${at}`,
    space: null,
    cursor: null,
  }));
  const push = async (device: (typeof devices)[number], rows: unknown[]) => {
    const { name, space, cursor } = device;
    const response = await handler(
      new Request('http://127.0.0.1/', {
        method: 'POST',
        headers: { 'content-type': 'application/json', space: name },
        body: JSON.stringify({ protocol: 1, space, cursor, holds: false, rows }),
      }),
    );
    const reply = await response.json();
    if (JSON.stringify(reply.rows) !== JSON.stringify(rows))
      throw new Error('An edit was not stored.');
    Object.assign(device, { space: reply.space, cursor: reply.cursor });
  };
  const inEverySpace = (rows: unknown[]) => {
    const queue = devices.values();
    const work = async () => {
      for (const device of queue) await push(device, rows);
    };
    return Promise.all(Array.from({ length: AT_ONCE }, work));
  };
  const life = Date.now();
  const edit = (round: number) =>
    inEverySpace([
      ['todos', ['ttodo 1'], [life, 0, life, { title: `tEdit ${round}` }, { title: life + round }]],
    ]);

  await inEverySpace([]);
  await edit(1);
  const { ms } = await timed(async () => {
    for (let round = 0; round < ROUNDS; round++) await edit(round + 2);
  });
  return ((SPACES * ROUNDS) / ms) * 1_000;
}
