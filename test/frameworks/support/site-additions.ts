// What an application adds to a finished build. Both are the code of `docs/frameworks.md`.

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright';

const TRUSTED_TYPES_POLICY = `
  trustedTypes.createPolicy('default', {
    createScriptURL: (url) => (new URL(url, location.href).origin === location.origin ? url : null),
  });
`;

const serviceWorker = (files: string[]) => `
  const files = ${JSON.stringify(files)};
  addEventListener('install', (event) => {
    event.waitUntil(caches.open('app').then((cache) => cache.addAll(files)));
  });
  addEventListener('fetch', (event) => {
    event.respondWith(caches.match(event.request).then((hit) => hit ?? fetch(event.request)));
  });
`;

export function addTrustedTypesPolicy(site: string) {
  writeFileSync(join(site, 'policy.js'), TRUSTED_TYPES_POLICY);
  const index = join(site, 'index.html');
  const html = readFileSync(index, 'utf8');
  writeFileSync(index, html.replace('<script', '<script src="/policy.js"></script><script'));
}

/** Installs a service worker that precaches the page and those of its assets that match. */
export async function precache(page: Page, site: string, assets: RegExp) {
  const files = readdirSync(join(site, 'assets')).filter((file) => assets.test(file));
  const urls = ['/', ...files.map((file) => `/assets/${file}`)];
  writeFileSync(join(site, 'service-worker.js'), serviceWorker(urls));
  await page.evaluate(async () => {
    await navigator.serviceWorker.register('/service-worker.js');
    await navigator.serviceWorker.ready;
  });
}
