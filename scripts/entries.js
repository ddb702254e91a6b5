import { fileURLToPath } from 'node:url';

export const PACKAGE = 'react-live-sqlite';

/**
 * The package's entries, each with its source and the libraries that its folder may import. The
 * aliases and the linter read this, and `npm run write:entries` puts it into the JSON files.
 *
 * @type {Record<string, { source: string, libraries: string[] }>}
 */
export const ENTRIES = {
  '.': { source: 'hooks/index.ts', libraries: ['react', 'react-dom', '@tanstack/react-query'] },
  './core': { source: 'src/index.ts', libraries: [] },
  './worker': {
    source: 'worker/index.ts',
    libraries: ['@sqlite.org/sqlite-wasm', '@noble/ciphers/chacha.js', '@noble/ciphers/utils.js'],
  },
  './drizzle': { source: 'src/addons/drizzle/index.ts', libraries: ['drizzle-orm'] },
  './kysely': { source: 'src/addons/kysely/index.ts', libraries: ['kysely'] },
  './csv': { source: 'src/addons/csv/index.ts', libraries: ['papaparse', 'jschardet'] },
  './node': { source: 'src/addons/node/index.ts', libraries: [] },
  './ask': { source: 'src/addons/ask/index.ts', libraries: [] },
  './sync': { source: 'src/addons/sync/index.ts', libraries: [] },
  './server': { source: 'server/index.ts', libraries: [] },
  './cloudflare': { source: 'server/cloudflare/index.ts', libraries: [] },
  './inspector': {
    source: 'inspector/index.ts',
    libraries: [
      'react',
      'react-dom',
      '@tanstack/react-query',
      '@tanstack/react-virtual',
      '@codemirror/autocomplete',
      '@codemirror/commands',
      '@codemirror/lang-sql',
      '@codemirror/language',
      '@codemirror/lint',
      '@codemirror/state',
      '@codemirror/view',
      '@lezer/highlight',
    ],
  },
};

/** Vite aliases from the package's entries to their source, so that no build has to come first. */
export const entryAliases = Object.entries(ENTRIES).map(([entry, { source }]) => ({
  find: new RegExp(`^${PACKAGE}${entry.slice(1)}$`),
  replacement: fileURLToPath(new URL(`../${source}`, import.meta.url)),
}));

/** Pre-bundling would part SQLite's script from its .wasm file. */
const SQLITE = '@sqlite.org/sqlite-wasm';

/**
 * Vite's `optimizeDeps`. A library that it discovers late makes it reload the page.
 *
 * @param {string[]} more What is imported beside the entries.
 */
export function entryDependencies(more) {
  const libraries = Object.values(ENTRIES).flatMap(({ libraries }) => libraries);
  const include = [...new Set([...libraries, ...more])].filter((name) => name !== SQLITE);
  return { exclude: [SQLITE], include };
}
