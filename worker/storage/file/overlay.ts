// For `readOnly`. SQLite writes even to read: it rolls a hot journal back, and an export drops our
// tables in a transaction that it never commits. All of that stays in memory.

import { BLOCK_BYTES, forEachBlock } from '../block-file.js';
import { bytesOf, type FileRole, type FileSet, type OpenFile } from '../file-set.js';

/** The same files, with no write reaching them. */
export function overlaid(files: FileSet): FileSet {
  const overlays = new Map<FileRole, OverlayFile>();
  return {
    open(role) {
      if (role === 'temporary' || role === 'staged') return files.open(role);
      if (!overlays.has(role)) {
        const isStored = role === 'database' || files.has(role);
        overlays.set(role, new OverlayFile(isStored ? files.open(role) : undefined));
      }
      return overlays.get(role)!;
    },
    has: (role) => (overlays.has(role) ? overlays.get(role)!.size > 0 : files.has(role)),
    remove: (role) => void overlays.set(role, new OverlayFile(undefined)),
  };
}

class OverlayFile implements OpenFile {
  size: number;
  /** How much of the stored file has not been truncated away. */
  #storedBytes: number;
  readonly #written = new Map<number, Uint8Array>();

  constructor(private readonly stored: OpenFile | undefined) {
    this.size = this.#storedBytes = stored?.size ?? 0;
  }

  read(target: Uint8Array, offset: number): void {
    const storedLength = Math.max(this.#storedBytes - offset, 0);
    this.stored?.read(target.subarray(0, storedLength), offset);
    target.fill(0, storedLength);
    forEachBlock(BLOCK_BYTES, offset, target.length, (index, start, at, length) => {
      const block = this.#written.get(index);
      if (block) target.set(block.subarray(start, start + length), at);
    });
  }

  write(source: Uint8Array, offset: number): void {
    forEachBlock(BLOCK_BYTES, offset, source.length, (index, start, at, length) => {
      const block = this.#written.get(index) ?? bytesOf(this, BLOCK_BYTES, index * BLOCK_BYTES);
      block.set(source.subarray(at, at + length), start);
      this.#written.set(index, block);
    });
    this.size = Math.max(this.size, offset + source.length);
  }

  truncate(size: number): void {
    for (const [index, block] of this.#written)
      block.fill(0, Math.max(size - index * BLOCK_BYTES, 0));
    this.#storedBytes = Math.min(this.#storedBytes, size);
    this.size = size;
  }

  sync(): void {}

  /** It may be opened again. The stored file is closed with its set. */
  close(): void {}
}
