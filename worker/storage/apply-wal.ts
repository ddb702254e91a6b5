// The format is at https://sqlite.org/fileformat.html#the_write_ahead_log.

import { FRAME_HEADER, WAL_HEADER } from '../sqlite/wal-tail.js';

const MAGIC = 0x377f0682;

/** A database file with the commits of its WAL, for when SQLite cannot open it to do that. */
export function applyWal(file: Uint8Array, wal: Uint8Array): Uint8Array {
  const view = new DataView(wal.buffer, wal.byteOffset, wal.length);
  if (wal.length < WAL_HEADER || (view.getUint32(0) & ~1) !== MAGIC) return file;
  const isLittleEndian = (view.getUint32(0) & 1) === 0;
  const pageSize = view.getUint32(8);
  if (pageSize % 512 !== 0) return file;

  let [first, second] = [0, 0];
  const addToChecksum = (start: number, length: number): void => {
    for (let at = start; at < start + length; at += 8) {
      first = (first + view.getUint32(at, isLittleEndian) + second) >>> 0;
      second = (second + view.getUint32(at + 4, isLittleEndian) + first) >>> 0;
    }
  };
  addToChecksum(0, 24);

  const frames: number[] = [];
  let committed = { frames: 0, pages: 0 };
  for (
    let at = WAL_HEADER;
    at + FRAME_HEADER + pageSize <= wal.length;
    at += FRAME_HEADER + pageSize
  ) {
    addToChecksum(at, 8);
    addToChecksum(at + FRAME_HEADER, pageSize);
    // The checksum begins with the salts, so it also fails for a frame of an earlier round.
    if (first !== view.getUint32(at + 16) || second !== view.getUint32(at + 20)) break;
    frames.push(at);
    const pages = view.getUint32(at + 4);
    if (pages > 0) committed = { frames: frames.length, pages };
  }
  if (committed.frames === 0) return file;

  const merged = new Uint8Array(committed.pages * pageSize);
  merged.set(file.subarray(0, merged.length));
  for (const at of frames.slice(0, committed.frames)) {
    const offset = (view.getUint32(at) - 1) * pageSize;
    const page = wal.subarray(at + FRAME_HEADER, at + FRAME_HEADER + pageSize);
    if (offset < merged.length) merged.set(page, offset);
  }
  return merged;
}
