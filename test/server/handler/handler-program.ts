// A back end in a process of its own. It prints its url, and ends when its input does.

import pg from 'pg';
import { createSyncHandler, postgresStore } from '../../../server/index.js';
import { serveHandler } from '../../support/serve-handler.js';

const handler = createSyncHandler({
  store: postgresStore(new pg.Pool({ connectionString: process.argv[2] })),
  authorize: () => ({ space: 'team' }),
  onError() {},
});
process.stdout.write((await serveHandler(handler)).url);
process.stdin.on('end', () => process.exit()).resume();
