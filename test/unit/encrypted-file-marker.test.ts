import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { namesBeside, newPath, openFile } from '../support/file-target.js';
import { MARKER_OPTIONS, MARKER_PATHS, MARKERS, SMALL_CACHES } from '../support/marker-paths.js';
import { ENCRYPTED } from '../support/targets.js';

const hasMarker = (bytes: Buffer) => MARKERS.some((marker) => bytes.includes(marker));

/** Sees the files that have no name too: temporary ones, and a staged import. */
function watchWrites() {
  const seen = { isWritten: false, namelessBytes: 0 };
  const { writeSync } = fs;
  const use = (write: unknown) => (
    Object.assign(fs, { writeSync: write }),
    syncBuiltinESMExports()
  );
  use((...args: [number, Uint8Array, number, number, number]) => {
    const [file, bytes, from, length] = args;
    seen.isWritten ||= hasMarker(Buffer.from(bytes.buffer, bytes.byteOffset + from, length));
    if (fs.fstatSync(file).nlink === 0) seen.namelessBytes += length;
    return writeSync(...args);
  });
  onTestFinished(() => use(writeSync));
  return seen;
}

test.each(MARKER_PATHS)('a marker in $path is written only to a plain file', async (path) => {
  const seen = watchWrites();
  const find = async (secret: object) => {
    const file = newPath();
    const db = await openFile(file, { ...MARKER_OPTIONS, ...path.options, ...secret });
    if (path.spills) await db.executeScript(SMALL_CACHES);
    let isStored = false;
    const look = async () => {
      for (const name of namesBeside(file))
        isStored ||= hasMarker(fs.readFileSync(join(dirname(file), name)));
    };
    seen.namelessBytes = 0;
    await path.run(db, look);
    await look();
    await db.close();
    await look();
    if (path.spills) expect(seen.namelessBytes).toBeGreaterThan(1_000_000);
    return { isWritten: seen.isWritten, isStored };
  };
  expect(await find(ENCRYPTED)).toEqual({ isWritten: false, isStored: false });
  // A file has no handovers, and so keeps no record of what a write returned.
  if (path.path === 'RETURNING') return;
  const isOnlyTemporary = ['a sort', 'a TEMP table'].includes(path.path);
  expect(await find({})).toEqual({ isWritten: true, isStored: !isOnlyTemporary });
});
