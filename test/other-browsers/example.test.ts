import { join } from 'node:path';
import { afterAll, beforeAll, test } from 'vitest';
import { createExampleApp, lockedVersions, react19 } from '../package/support/example-app.js';
import { tarball } from '../package/support/package-sources.js';
import type { Server } from '../package/support/server.js';
import { createTempFolder } from '../package/support/temp-folder.js';
import { viteBuild } from '../package/support/vite.js';
import { addTodo, expectStorage, expectTab } from './support/example-tab.js';
import { startFirefox } from './support/firefox.js';
import { startWebKit } from './support/webkit.js';

const folder = createTempFolder();
let server: Server | undefined;

beforeAll(async () => {
  const app = join(folder.path, 'app');
  await createExampleApp(app, {
    'react-live-sqlite': await tarball(folder.path),
    ...lockedVersions('vite'),
    ...react19,
  });
  server = await viteBuild(app);
});

afterAll(async () => {
  await server?.stop();
  folder.remove();
});

test.for([
  { name: 'Firefox', start: () => startFirefox(), storage: 'opfs' },
  { name: 'private Firefox', start: () => startFirefox({ isPrivate: true }), storage: 'indexeddb' },
  { name: 'WebKitGTK', start: startWebKit, storage: 'indexeddb' },
])(
  '$name keeps the todos in $storage through a reload, a second tab and a handover',
  async ({ start, storage }, { annotate }) => {
    const browser = await start();
    await annotate(browser.version, 'version');

    const first = await browser.openTab(server!.url);
    await addTodo(first);
    await expectTab(first, 'leader', 1);
    await first.reload();
    await expectTab(first, 'leader', 1);

    const second = await browser.openTab(server!.url);
    await expectTab(second, 'follower', 1);
    await addTodo(second);
    await expectTab(first, 'leader', 2);
    await addTodo(first);
    await expectTab(second, 'follower', 3);

    await first.close();
    await addTodo(second);
    await expectTab(second, 'leader', 4);
    await second.reload();
    await expectTab(second, 'leader', 4);

    await expectStorage(second, storage);
  },
);
