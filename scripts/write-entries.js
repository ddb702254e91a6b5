// Writes the entries of `entries.js` into package.json and tsconfig.json, which cannot import it.
// With --check, it fails if they differ instead.
import { readFileSync, writeFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { format, resolveConfig } from 'prettier';
import { ENTRIES, PACKAGE } from './entries.js';

const entries = Object.entries(ENTRIES).map(([name, { source }]) => ({
  name,
  source,
  built: `./dist/${source.replace(/\.ts$/, '')}`,
}));

/**
 * `finish-build.js` writes the files for `require` and for `browser`, and says why.
 *
 * @param {{ name: string, built: string }} entry
 */
function conditionsOf({ name, built }) {
  const browser = { development: './dist/worker/unbundled.jsx', default: `${built}.js` };
  return {
    require: { types: `${built}.d.cts`, module: `${built}.js`, default: `${built}.cjs` },
    types: `${built}.d.ts`,
    ...(name === './worker' && { browser }),
    default: `${built}.js`,
  };
}

/**
 * @param {string} file
 * @param {(json: ReturnType<typeof JSON.parse>) => void} edit
 */
async function update(file, edit) {
  const text = readFileSync(file, 'utf8');
  const json = JSON.parse(text);
  edit(json);
  if (isDeepStrictEqual(json, JSON.parse(text))) return;
  if (process.argv.includes('--check')) {
    console.error(`${file} differs from scripts/entries.js. Run npm run write:entries.`);
    process.exitCode = 1;
    return;
  }
  const options = { ...(await resolveConfig(file)), filepath: file };
  writeFileSync(file, await format(JSON.stringify(json), options));
}

await update('package.json', (manifest) => {
  manifest.exports = Object.fromEntries([
    ...entries.map((entry) => [entry.name, conditionsOf(entry)]),
    ['./package.json', './package.json'],
  ]);
  // By default Parcel reads this in place of `exports`.
  manifest.alias = Object.fromEntries([
    ...entries.flatMap(({ name, built }) => (name === '.' ? [] : [[name, `${built}.js`]])),
    ...Object.entries(manifest.alias).filter(([name]) => name.startsWith('./dist/')),
  ]);
});
await update('tsconfig.json', ({ compilerOptions }) => {
  compilerOptions.paths = Object.fromEntries(
    entries.map(({ name, source }) => [PACKAGE + name.slice(1), [`./${source}`]]),
  );
});
