// Where the units of a file are stored, once each is longer by its seal. A unit is what SQLite
// writes in one call. So no write touches another's bytes.

import { FRAME_HEADER, WAL_HEADER } from '../sqlite/wal-tail.js';
import { SEAL_BYTES } from './cipher.js';

/** The bytes of a file that SQLite locks, and the rest of the largest page that can begin there. */
const [LOCK_START, LOCK_END] = [2 ** 30, 2 ** 30 + 65_536];

export interface Layout {
  /** Of the unit that holds this offset, as SQLite sees the file. */
  indexAt(offset: number): number;
  /** Where SQLite sees a unit begin. */
  startOf(index: number): number;
  /** Where a unit is stored. */
  placeOf(index: number): number;
  /** How many whole units a stored file of this size has. */
  countIn(storedBytes: number): number;
}

/** Units of one size, from `first` on. None lies on the locked bytes, which a journal leaves out. */
export function pageLayout(pageSize: number, first: number): Layout {
  const stride = pageSize + SEAL_BYTES;
  const beforeLock = Math.floor((LOCK_START - first) / stride);
  return {
    indexAt: (offset) => Math.floor(offset / pageSize),
    startOf: (index) => index * pageSize,
    placeOf: (index) =>
      index < beforeLock ? first + index * stride : LOCK_END + (index - beforeLock) * stride,
    countIn: (storedBytes) =>
      storedBytes < LOCK_END
        ? Math.min(Math.max(Math.floor((storedBytes - first) / stride), 0), beforeLock)
        : beforeLock + Math.floor((storedBytes - LOCK_END) / stride),
  };
}

/** The WAL's header, and then by turns a frame's header and its page, from `first` on. */
export function walLayout(pageSize: number, first: number): Layout {
  const indexAt = (offset: number, seal: number): number => {
    const inFrames = offset - (WAL_HEADER + seal);
    if (inFrames < 0) return 0;
    const frameBytes = FRAME_HEADER + pageSize + 2 * seal;
    const isInPage = inFrames % frameBytes >= FRAME_HEADER + seal;
    return 1 + 2 * Math.floor(inFrames / frameBytes) + Number(isInPage);
  };
  const startOf = (index: number): number =>
    index === 0 ? 0 : WAL_HEADER + (index >> 1) * FRAME_HEADER + ((index - 1) >> 1) * pageSize;
  return {
    indexAt: (offset) => indexAt(offset, 0),
    startOf,
    placeOf: (index) => first + startOf(index) + index * SEAL_BYTES,
    countIn: (storedBytes) => indexAt(storedBytes - first, SEAL_BYTES),
  };
}
