// The provider and the route are those of docs/sync.md, as they stand there.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { openChromiumPage } from '../package/support/browser-profile.js';
import { projectRoot, runWithoutWarnings } from '../package/support/command.js';
import { createExampleApp, lockedVersions, next, react19 } from '../package/support/example-app.js';
import { tarball } from '../package/support/package-sources.js';
import { startServer } from '../package/support/server.js';
import { createTempFolder } from '../package/support/temp-folder.js';
import { startPostgres } from '../support/postgres.js';
import { addFiles } from './support/files.js';

const NEXT = '../node_modules/next/dist/bin/next';

const AUTH = `
  import { cookies } from 'next/headers';
  export const userOf = async (_?: Request) => (await cookies()).get('user')?.value ?? null;
`;

const PAGE = `
  import { userOf } from '@/auth';
  import { List } from './list';
  import { Notes } from './notes';
  export default async function Page() {
    return <Notes userId={(await userOf())!}><List /></Notes>;
  }
`;

const LIST = `
  'use client';
  import { useMutation, useQuery } from 'react-live-sqlite';
  export function List() {
    const notes = useQuery<{ id: string; title: string }>('SELECT * FROM notes ORDER BY title');
    const add = useMutation('INSERT INTO notes (title) VALUES (?)');
    return (
      <form action={(form) => add.mutate([String(form.get('title'))])}>
        {notes.data && <input name="title" />}
        <ul>{notes.data?.map(({ id, title }) => <li key={id}>{title}</li>)}</ul>
      </form>
    );
  }
`;

const folder = createTempFolder();
const root = join(folder.path, 'app/synced');

function snippetWith(text: string) {
  const page = readFileSync(join(projectRoot, 'docs/sync.md'), 'utf8');
  const snippet = page.split(/^```.*\n/m).find((part, at) => at % 2 === 1 && part.includes(text));
  if (!snippet) throw new Error(`sync.md has no snippet with ${text}.`);
  return snippet;
}

beforeAll(async () => {
  const app = join(root, '..');
  await createExampleApp(app, {
    'react-live-sqlite': await tarball(folder.path),
    ...react19,
    ...next,
    ...lockedVersions('pg', '@types/pg'),
  });
  const example = (name: string) => readFileSync(join(app, 'next', name), 'utf8');
  const compilerOptions = {
    strict: true,
    skipLibCheck: true,
    moduleResolution: 'bundler',
    paths: { '@/*': ['./*'] },
  };
  addFiles(root, {
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'next.config.js': example('next.config.js'),
    'auth.ts': AUTH,
    'app/layout.tsx': example('app/layout.tsx'),
    'app/page.tsx': PAGE,
    'app/list.tsx': LIST,
    'app/notes.tsx': snippetWith('<DatabaseProvider'),
    'app/api/sync/route.ts': snippetWith('createSyncHandler'),
  });
  await runWithoutWarnings(root, [NEXT, 'build']);
});
afterAll(folder.remove);

async function add(page: Page, title: string) {
  await page.getByRole('textbox').fill(title);
  await page.keyboard.press('Enter');
  await page.getByText(title, { exact: true }).waitFor();
}

function expectScreen(page: Page, state: string, titles: string[]) {
  const read = () => page.locator('[role=status], li').allTextContents();
  return expect.poll(read).toEqual([state, ...titles]);
}

test('a Next application syncs two browser profiles, through a reload and a spell offline', async () => {
  const postgres = await startPostgres();
  onTestFinished(postgres.stop);
  const args = [NEXT, 'start', '--hostname', '127.0.0.1', '--port', '0'];
  const server = await startServer(root, args, { DATABASE_URL: postgres.url });
  onTestFinished(server.stop);
  const errors: Error[] = [];
  async function deviceOf(user: string) {
    const page = await openChromiumPage();
    page.on('pageerror', (error) => errors.push(error));
    await page.context().addCookies([{ name: 'user', value: user, url: server.url }]);
    await page.goto(server.url);
    await expectScreen(page, 'synced', []);
    return page;
  }
  const [laptop, phone] = [await deviceOf('a'), await deviceOf('a')];

  await add(laptop, '1 online');
  await expectScreen(phone, 'synced', ['1 online']);
  await phone.reload();
  await expectScreen(phone, 'synced', ['1 online']);

  await phone.context().setOffline(true);
  await add(phone, '2 offline');
  await add(laptop, '3 meanwhile');
  await expectScreen(phone, 'offline', ['1 online', '2 offline']);
  await expectScreen(laptop, 'synced', ['1 online', '3 meanwhile']);

  // The page can be loaded again, and the route is still out of reach.
  await phone.route('**/api/sync*', (route) => route.abort());
  await phone.context().setOffline(false);
  await phone.reload();
  await expectScreen(phone, 'offline', ['1 online', '2 offline']);
  await phone.unrouteAll();
  for (const page of [phone, laptop])
    await expectScreen(page, 'synced', ['1 online', '2 offline', '3 meanwhile']);

  // Another user's is synced, and empty.
  await deviceOf('b');
  expect([errors, server.warnings()]).toEqual([[], '']);
});
