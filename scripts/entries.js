import { fileURLToPath } from 'node:url';

const SOURCES = {
  'react-live-sqlite': '../hooks/index.ts',
  'react-live-sqlite/core': '../src/index.ts',
  'react-live-sqlite/csv': '../src/addons/csv/index.ts',
  'react-live-sqlite/drizzle': '../src/addons/drizzle/index.ts',
  'react-live-sqlite/inspector': '../inspector/index.ts',
  'react-live-sqlite/kysely': '../src/addons/kysely/index.ts',
  'react-live-sqlite/worker': '../worker/index.ts',
};

/** Vite aliases from the package's entries to their source, so that no build has to come first. */
export const entryAliases = Object.entries(SOURCES).map(([entry, source]) => ({
  find: new RegExp(`^${entry}$`),
  replacement: fileURLToPath(new URL(source, import.meta.url)),
}));
