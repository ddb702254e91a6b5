import { readdirSync } from 'node:fs';
import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { circleRule } from './scripts/circle-rule.js';
import { ENTRIES, PACKAGE } from './scripts/entries.js';
import { layoutRule } from './scripts/layout-rule.js';

/**
 * @param {string} files
 * @param {string[]} allowed Packages by name and files by path; a trailing slash allows a folder.
 * @returns {import('eslint').Linter.Config}
 */
function mayImport(files, allowed) {
  return { files: [files], rules: { 'project/layout': ['error', allowed] } };
}

/** @param {string} folder */
function librariesOf(folder) {
  return (
    Object.values(ENTRIES).find(({ source }) => source === `${folder}/index.ts`)?.libraries ?? []
  );
}

const ENTRY_FILES = Object.values(ENTRIES).map(({ source }) => `./${source.replace(/ts$/, 'js')}`);
const ADDONS = readdirSync(new URL('src/addons', import.meta.url)).map(
  (name) => `src/addons/${name}`,
);
/** All of `src/` but the add-ons. */
const CLIENT = readdirSync(new URL('src', import.meta.url))
  .filter((name) => name !== 'addons')
  .map((name) => `./src/${name.replace(/\.ts$/, '.js')}`);
/** From the bottom up. Each may import itself and those before it. */
const WORKER_ROOMS = [
  'sqlite',
  'tracking',
  'statements',
  'functions',
  'upkeep',
  'live',
  'search',
  'storage',
  'transfer',
  'encryption',
  'history',
  'engine',
  'tabs',
];
const WORKER_BASE = ['./src/contract/', ...librariesOf('worker')];

export default defineConfig(
  globalIgnores(['dist', 'storybook-static']),
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    plugins: { project: { rules: { layout: layoutRule, circles: circleRule } } },
    languageOptions: {
      parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname },
    },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  { files: ['**/*.js'], languageOptions: { globals: globals.node } },
  {
    files: ['{hooks,inspector,stories}/**/*.{ts,tsx}'],
    extends: [reactHooks.configs.flat.recommended],
  },
  {
    files: ['{hooks,inspector,server,src,worker}/**/*.{ts,tsx}'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },

  {
    files: ['{hooks,inspector,server,src,stories,worker}/**/*.{ts,tsx}'],
    rules: { 'project/circles': 'error' },
  },
  {
    files: ['{hooks,inspector,src/addons}/**/*.{ts,tsx}'],
    rules: {
      'no-restricted-properties': [
        'error',
        {
          property: 'life',
          message: "It is the client's own. Use a method of Client, or Database.",
        },
      ],
    },
  },
  mayImport('hooks/**/*.{ts,tsx}', ['./hooks/', './src/', ...librariesOf('hooks')]),
  mayImport('inspector/**/*.{ts,tsx}', [
    './inspector/',
    ...ENTRY_FILES,
    ...librariesOf('inspector'),
  ]),
  mayImport('src/**/*.{ts,tsx}', CLIENT),
  // Search has no entry of its own.
  mayImport('src/index.ts', [...CLIENT, './src/addons/search/']),
  mayImport('src/transport/{spawn-worker,thread,built-in-worker}.ts', [...CLIENT, './worker/']),
  mayImport('src/contract/**/*.ts', ['./src/contract/']),
  ADDONS.map((addon) =>
    mayImport(`${addon}/**/*.ts`, [
      `./${addon}/`,
      './src/addon-api.js',
      './src/contract/',
      ...librariesOf(addon),
    ]),
  ),
  mayImport('server/**/*.ts', [
    './server/',
    './src/check.js',
    './src/contract/',
    './src/unknown-options.js',
  ]),
  mayImport('server/cloudflare/**/*.ts', [
    './server/',
    './src/check.js',
    './src/client/database.js',
    './src/contract/',
    './src/rows/',
    './src/statement/',
    './src/unknown-options.js',
  ]),
  mayImport('worker/*.ts', ['./worker/', ...WORKER_BASE]),
  // A new room must take its place in the list before it can import another.
  mayImport('worker/*/**/*.ts', WORKER_BASE),
  WORKER_ROOMS.map((room, level) =>
    mayImport(`worker/${room}/**/*.ts`, [
      ...WORKER_ROOMS.slice(0, level + 1).map((below) => `./worker/${below}/`),
      ...WORKER_BASE,
    ]),
  ),
  // Node's own modules stay out of all that a browser loads.
  mayImport('src/addons/node/**/*.ts', [
    './src/addons/node/',
    './src/addon-api.js',
    './src/contract/',
    './worker/on-file.js',
    'node:path',
    'node:url',
  ]),
  mayImport('worker/storage/file/**/*.ts', [
    './worker/sqlite/',
    './worker/storage/',
    ...WORKER_BASE,
    ...['crypto', 'fs', 'module', 'os', 'path'].map((name) => `node:${name}`),
  ]),
  mayImport('stories/**/*.{ts,tsx}', [
    './stories/',
    PACKAGE,
    'react',
    'react-dom',
    '@tanstack/react-query',
    '@tanstack/react-virtual',
    '@electric-sql/pglite',
    'drizzle-orm',
    'kysely',
    'react-router',
    'recharts',
    'zod',
    '@storybook/react-vite',
    'storybook',
  ]),
);
