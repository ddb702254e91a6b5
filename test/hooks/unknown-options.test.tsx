import { render, renderHook } from '@testing-library/react';
import {
  DatabaseProvider,
  dumpSql,
  ftsIndex,
  sql,
  useExport,
  useImport,
  useInfiniteQuery,
  useLiveQuery,
  useMutation,
  useQuery,
  useQueryOne,
  useTransaction,
  useTransfer,
  type Database,
} from 'react-live-sqlite';
import { exportCsv, importCsv } from 'react-live-sqlite/csv';
import { drizzle } from 'react-live-sqlite/drizzle';
import { expect, test } from 'vitest';
import { openMemory } from '../support/targets.js';
import { collectWarnings } from '../support/warnings.js';
import { migrations } from './rendering.js';

const one = sql`SELECT 1`;
const paging = { query: () => one, initialPageParam: 0, getNextPageParam: () => null };
const warningOf = (name: string, nearest: string) =>
  expect.stringMatching(`no option "${name}".*Did you mean "${nearest}"`);

test.each<[string, string, (db: Database, options: object) => unknown]>([
  ['migration', 'migrations', (_, options) => openMemory(options)],
  ['readonly', 'readOnly', (_, options) => openMemory(options)],
  ['timeout', 'statementTimeoutMs', (_, options) => openMemory(options)],
  ['dbName', 'name', (_, options) => openMemory(options)],
  ['singal', 'signal', (db, options) => db.query('SELECT 1', [], options)],
  ['abortSignal', 'signal', (db, options) => db.batch([one], options)],
  ['sig', 'signal', (db, options) => db.executeMany('SELECT 1', [[]], options)],
  ['Signal', 'signal', (db, options) => db.executeScript('SELECT 1', options)],
  ['timeout', 'timeoutMs', (db, options) => db.transaction(() => {}, options)],
  ['zip', 'gzip', (db, options) => db.export(options)],
  ['progress', 'onProgress', (db, options) => dumpSql(db, options)],
  ['maxSize', 'maxBytes', async (db, options) => db.import(await db.export(), options)],
  ['delimeter', 'delimiter', (db, options) => exportCsv(db, one, options)],
  ['header', 'headerLine', (db, options) => importCsv(db, 'c', new Blob(['a\n1']), options)],
  ['casng', 'casing', (db, options) => drizzle(db, options)],
  ['word', 'words', (_, options) => ftsIndex('t', ['v']).snippet('v', options)],
])('%s is warned of once, with %s as the nearest', async (name, nearest, call) => {
  const warnings = collectWarnings();
  const db = await openMemory({ migrations });
  await call(db, { [name]: 1 });
  await call(db, { [name]: 1 });
  expect(warnings).toEqual([warningOf(name, nearest)]);
});

async function warningsOfHook(useHook: () => unknown) {
  const warnings = collectWarnings();
  const db = await openMemory();
  renderHook(useHook, {
    wrapper: ({ children }) => <DatabaseProvider database={db}>{children}</DatabaseProvider>,
  }).rerender();
  return warnings;
}

test.each<[string, string, (options: object) => unknown]>([
  [
    'enable',
    'enabled',
    function useIt(options) {
      return useQuery(one, options);
    },
  ],
  [
    'shema',
    'schema',
    function useIt(options) {
      return useQueryOne('SELECT 1', [], options);
    },
  ],
  [
    'selector',
    'select',
    function useIt(options) {
      return useLiveQuery('k', () => 1, options);
    },
  ],
  [
    'initialParam',
    'initialPageParam',
    function useIt(options) {
      return useInfiniteQuery({ ...paging, ...options });
    },
  ],
  [
    'onSucess',
    'onSuccess',
    function useIt(options) {
      return useMutation('SELECT 1', options);
    },
  ],
  [
    'timeout',
    'timeoutMs',
    function useIt(options) {
      return useTransaction(() => 1, options);
    },
  ],
  [
    'onErorr',
    'onError',
    function useIt(options) {
      return useTransfer(async () => 1, options);
    },
  ],
  ['gz', 'gzip', useExport],
  ['checks', 'check', useImport],
])('a hook warns of %s once, with %s as the nearest', async (name, nearest, useHook) => {
  expect(await warningsOfHook(() => useHook({ [name]: 1 }))).toEqual([warningOf(name, nearest)]);
});

test("TanStack's own options pass", async () => {
  const ofQuery = { staleTime: 1, gcTime: 1, retry: 1, refetchOnWindowFocus: true, meta: {} };
  const ofMutation = { mutationKey: ['k'], scope: { id: 's' }, retry: 1, onSettled() {} };
  const warnings = await warningsOfHook(function useAll() {
    useQuery(one, ofQuery);
    useInfiniteQuery({ ...paging, ...ofQuery });
    useImport({ ...ofMutation, maxBytes: 1 });
  });
  expect(warnings).toEqual([]);
});

test('a provider warns of a prop that it does not have, and not of its children', () => {
  const warnings = collectWarnings();
  render(
    <DatabaseProvider storage="memory" database={undefined} {...{ durabilty: 'relaxed' }}>
      text
    </DatabaseProvider>,
  );
  expect(warnings).toEqual([warningOf('durabilty', 'durability')]);
});
