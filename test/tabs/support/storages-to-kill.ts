import type { DatabaseOptions } from 'react-live-sqlite/core';
import { isThorough } from '../../support/effort.js';
import { ENCRYPTED } from '../../support/targets.js';

const STORAGES = ['opfs', 'indexeddb'] as const;

/** A title and options for each storage. Of the encrypted ones, the usual run has only `usual`. */
export function storagesToKill(usual?: (typeof STORAGES)[number]) {
  const cases: [string, DatabaseOptions][] = STORAGES.map((storage) => [storage, { storage }]);
  for (const storage of STORAGES)
    if (isThorough || storage === usual)
      cases.push([`encrypted ${storage}`, { storage, ...ENCRYPTED }]);
  return cases;
}
