// Adds to `dist/` what the published package needs and the compiler cannot write.

import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';

const root = join(import.meta.dirname, '..');
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/**
 * Before version 8, Vite's dev server pre-bundles a dependency without mending the URLs in it, but
 * leaves in its place a module whose import has `.jsx?` in it. Not every tool takes a query, so
 * `imports` in `package.json` leads to such an import only in development, in a browser. Its name
 * ends in `.jsx` too, or esbuild would resolve it in place of Vite, without that condition.
 *
 * The source cannot use a name from `imports`, which leads into `dist/`. The name gets a file of its
 * own for Parcel, which by default reads `main` and `alias` instead: an alias skips that file.
 */
function keepWorkerUrlInPlace() {
  const folder = join(root, 'dist/src/transport');
  const thread = readFileSync(join(folder, 'thread.js'), 'utf8');
  const files = {
    'thread.js': thread.replace('/built-in-worker.js', '/built-in-worker.conditional.mjs'),
    'built-in-worker.conditional.mjs': "export * from '#built-in-worker.jsx';\n",
    'built-in-worker.unbundled.mjs': "export * from './built-in-worker.js?lang.jsx?unbundled';\n",
  };
  if (files['thread.js'] === thread) throw new Error('thread.js must import the built-in worker.');
  for (const [name, code] of Object.entries(files)) writeFileSync(join(folder, name), code);
}

/**
 * The same for an application's own worker, where pre-bundling would part SQLite's script from its
 * `.wasm` file, and reload the page on finding the import. Vite pre-bundles no `.jsx` entry.
 */
function keepWorkerEntryInPlace() {
  const entry = manifest.exports['./worker'].browser.development;
  writeFileSync(join(root, entry), "export * from './index.js';\n");
}

/**
 * What `require` gets. Where it can load an ES module, that is the entry itself. Where it cannot,
 * as in Jest, a syntax error in one of our files would not tell anyone what to do.
 *
 * @param {{ require: { types: string, default: string }, default: string }} entry
 */
function writeRequireEntry(entry) {
  const target = `./${basename(entry.default)}`;
  const code = `try {
  module.exports = require('${target}');
} catch (cause) {
  if (cause.name !== 'SyntaxError' && cause.code !== 'ERR_REQUIRE_ESM') throw cause;
  throw new Error(
    'react-live-sqlite is an ES module, which require() cannot load here. ' +
      'Under Jest, see "Jest" in its docs/testing.md.',
    { cause },
  );
}
`;
  writeFileSync(join(root, entry.require.default), code);
  writeFileSync(join(root, entry.require.types), `export * from '${target}';\n`);
}

keepWorkerUrlInPlace();
keepWorkerEntryInPlace();
for (const entry of Object.values(manifest.exports)) if (entry.require) writeRequireEntry(entry);
