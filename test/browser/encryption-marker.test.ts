import { deleteDatabase } from 'react-live-sqlite/core';
import { describe, expect, test } from 'vitest';
import { MARKER_OPTIONS, MARKER_PATHS, MARKERS, SMALL_CACHES } from '../support/marker-paths.js';
import { PATIENCE_MS } from '../support/patience.js';
import { isWordStored } from '../support/stored-data.js';
import { ENCRYPTED, openReady, uniqueName } from '../support/targets.js';
import { watchedWorkers } from '../support/watched-workers.js';

describe.each(['opfs', 'indexeddb'] as const)('on %s, a marker', (storage) => {
  // IndexedDB's temporary files never leave the worker's memory.
  const paths = MARKER_PATHS.filter(({ spills }) => !spills || storage === 'opfs');

  test.each(paths)(
    'in $path is stored only by a plain database',
    { timeout: 5 * PATIENCE_MS },
    async (path) => {
      const find = async (secret: object) => {
        const [name, worker] = [uniqueName(), watchedWorkers({ words: MARKERS })];
        const db = await openReady({
          name,
          storage,
          worker,
          ...MARKER_OPTIONS,
          ...path.options,
          ...secret,
        });
        if (path.spills) await db.executeScript(SMALL_CACHES);
        let isStored = false;
        const look = async () => void (isStored ||= await isWordStored(name, ...MARKERS));
        await path.run(db, look);
        await look();
        await db.close();
        await look();
        await deleteDatabase(name);
        if (path.spills) expect(worker.sightings).toContain('scratch file');
        return { isWritten: worker.sightings.has('storage'), isStored };
      };
      expect(await find(ENCRYPTED)).toEqual({ isWritten: false, isStored: false });
      // A sort's file is gone by the time that anyone can look.
      expect(await find({})).toEqual({ isWritten: true, isStored: path.path !== 'a sort' });
    },
  );
});
