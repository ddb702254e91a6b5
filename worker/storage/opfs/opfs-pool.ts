// The pool of files in a database's directory in OPFS.

import type { SAHPoolUtil } from '@sqlite.org/sqlite-wasm';
import {
  inPool,
  ROOT_DIRECTORY,
  whenHandlesAreFree,
} from '../../../src/contract/stored/pool-directory.js';
import type { Wasm } from '../../sqlite/wasm.js';
import { withOpenedFiles, type OpenedFiles } from './opened-files.js';
import { witnessPool } from './pool-witness.js';
import { withoutProbeFile } from './without-probe-file.js';

/** The database and its WAL, and the scratch file, or a journal while a new database changes to WAL. */
const POOL_FILES = 3;
/** What the pool puts before the data of each file. */
const FILE_HEADER_BYTES = 4_096;

/** How many files a pool counts though it cannot use them, since their header was never written. */
const unusableFiles = new WeakMap<SAHPoolUtil, number>();

export interface InstalledPool {
  pool: SAHPoolUtil;
  isPoolGone(): Promise<boolean>;
}

export async function installPool(
  wasm: Wasm,
  id: string,
  mustExist: boolean,
  opened?: OpenedFiles,
): Promise<InstalledPool> {
  const options = {
    name: 'live-opfs',
    directory: `${ROOT_DIRECTORY}/${id}`,
    initialCapacity: POOL_FILES,
    // Without this, a failed install deletes the pool and the data in it.
    preserveOnInitFailure: true,
    forceReinitIfPreviouslyFailed: true,
  };
  const install = async (): Promise<InstalledPool> => ({
    pool: await wasm.module.installOpfsSAHPoolVfs(options),
    isPoolGone: await witnessPool(id),
  });
  const patiently = (): Promise<InstalledPool> => installPatiently(id, install);
  const installed =
    (opened && (await withOpenedFiles(opened, install).catch(() => undefined))) ??
    (await (mustExist ? withoutProbeFile(patiently) : patiently()));
  await reserveFiles(installed.pool, POOL_FILES);
  return installed;
}

function installPatiently<T>(id: string, install: () => Promise<T>): Promise<T> {
  return whenHandlesAreFree(install).catch(async (error: unknown) => {
    if (await removeUnfinishedFiles(id).catch(() => false)) return whenHandlesAreFree(install);
    throw error;
  });
}

/** Makes sure that the pool can hold this many files. */
export async function reserveFiles(pool: SAHPoolUtil, count: number): Promise<void> {
  const unusable = unusableFiles.get(pool) ?? 0;
  for (let capacity; (capacity = pool.getCapacity()) - unusable < count;) {
    try {
      await pool.addCapacity(1);
    } catch (error) {
      unusableFiles.set(pool, unusable + pool.getCapacity() - capacity);
      throw error;
    }
  }
}

/**
 * A full disk can leave a file that ends within its header, and so holds no data. The pool would
 * complete it as it opens, and fail for as long as the disk is full. Says whether there were any.
 */
function removeUnfinishedFiles(id: string): Promise<boolean | undefined> {
  return inPool(id, async (files) => {
    const unfinished: string[] = [];
    for await (const file of files.values()) {
      if (file.kind === 'file' && (await file.getFile()).size < FILE_HEADER_BYTES)
        unfinished.push(file.name);
    }
    for (const name of unfinished) await files.removeEntry(name);
    return unfinished.length > 0;
  });
}
