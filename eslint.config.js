import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { layoutRule } from './scripts/layout-rule.js';

/**
 * @param {string} files
 * @param {string[]} allowed Packages by name and files by path; a trailing slash allows a folder.
 * @returns {import('eslint').Linter.Config}
 */
function mayImport(files, allowed) {
  return { files: [files], rules: { 'project/layout': ['error', allowed] } };
}

export default defineConfig(
  globalIgnores(['dist', 'storybook-static']),
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    plugins: { project: { rules: { layout: layoutRule } } },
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
    files: ['{hooks,inspector,src,worker}/**/*.{ts,tsx}'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },

  mayImport('hooks/**/*.{ts,tsx}', [
    './hooks/',
    './src/',
    'react',
    'react-dom',
    '@tanstack/react-query',
  ]),
  // The inspector uses only the public API.
  mayImport('inspector/**/*.{ts,tsx}', [
    './inspector/',
    './hooks/index.js',
    './src/addons/csv/index.js',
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
  ]),
  mayImport('src/**/*.{ts,tsx}', ['./src/']),
  mayImport('src/addons/csv/**/*.ts', ['./src/', 'papaparse']),
  mayImport('src/addons/drizzle/*.ts', ['./src/', 'drizzle-orm']),
  mayImport('src/addons/kysely/*.ts', ['./src/', 'kysely']),
  mayImport('src/transport/thread.ts', ['./src/', './worker/']),
  mayImport('worker/**/*.{ts,tsx}', [
    './worker/',
    './src/contract/protocol.js',
    './src/contract/errors.js',
    './src/contract/values/',
    '@sqlite.org/sqlite-wasm',
  ]),
  mayImport('stories/**/*.{ts,tsx}', [
    './stories/',
    'react-live-sqlite',
    'react',
    'react-dom',
    '@tanstack/react-query',
    '@tanstack/react-virtual',
    'drizzle-orm',
    'kysely',
    'recharts',
    'zod',
    '@storybook/react-vite',
    'storybook',
  ]),
);
