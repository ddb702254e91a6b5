// The format of a WAL is at https://sqlite.org/fileformat.html#the_write_ahead_log.

import { equalBytes } from '@noble/ciphers/utils.js';
import { DamagedBytes } from '../sqlite/served-file.js';
import { WAL_HEADER } from '../sqlite/wal-tail.js';
import { bytesOf, type OpenFile } from '../storage/file-set.js';
import { walLayout, type Layout } from './layouts.js';
import { SealedFile } from './sealed-file.js';

/**
 * The file begins with this, in the clear: a valid header of a version that no SQLite knows. One that
 * is pointed at the database then refuses the WAL, where it would take it for empty and delete it.
 */
const GUARD = guardHeader();
const PAGE_SIZE_AT = 8;

/** A WAL whose header, frame headers and pages are each sealed. */
export class SealedWal implements OpenFile {
  #layout!: Layout;
  #file!: SealedFile;
  /** Without one that is sound it counts as empty, as any WAL does. */
  #hasHeader = false;
  #isWritten = false;

  constructor(
    private readonly stored: OpenFile,
    private readonly key: Uint8Array,
  ) {
    // The header lies where it does with any size of page.
    this.#usePageSize(512);
    this.#useHeader(bytesOf(this, WAL_HEADER));
  }

  get size(): number {
    return this.#hasHeader ? this.#file.size : 0;
  }

  read(target: Uint8Array, offset: number): void {
    try {
      this.#file.read(target, offset);
    } catch (error) {
      // Only recovery reads headers before any write. Zeros end it, as a frame that was torn must.
      const index = this.#layout.indexAt(offset);
      const isRecovery = !this.#isWritten && (index === 0 || index % 2 === 1);
      if (!(error instanceof DamagedBytes && isRecovery)) throw error;
      target.fill(0, Math.max(error.start - offset, 0));
    }
  }

  write(source: Uint8Array, offset: number): void {
    this.#isWritten = true;
    if (offset === 0) {
      this.stored.write(GUARD, 0);
      this.#useHeader(source);
    }
    if (this.#hasHeader) this.#file.write(source, offset);
  }

  truncate(size: number): void {
    if (size > 0) return this.#file.truncate(Math.min(size, this.#file.size));
    this.stored.truncate(0);
    this.#hasHeader = false;
  }

  sync(): void {
    this.stored.sync();
  }

  close(): void {
    this.stored.close();
  }

  #useHeader(header: Uint8Array): void {
    const pageSize = new DataView(header.buffer, header.byteOffset).getUint32(PAGE_SIZE_AT);
    this.#hasHeader = pageSize > 0;
    if (this.#hasHeader) this.#usePageSize(pageSize);
  }

  #usePageSize(pageSize: number): void {
    this.#layout = walLayout(pageSize, GUARD.length);
    this.#file = new SealedFile(this.stored, this.key, 'wal', this.#layout);
  }
}

export function isSealedWal(stored: OpenFile): boolean {
  return equalBytes(bytesOf(stored, GUARD.length), GUARD);
}

function guardHeader(): Uint8Array {
  // The magic for big-endian checksums, the version ("seal"), a page size, a count and two salts.
  const words = [0x377f0683, 0x7365616c, 512, 0, 0, 0];
  let [first, second] = [0, 0];
  for (let at = 0; at < words.length; at += 2) {
    first = (first + words[at]! + second) >>> 0;
    second = (second + words[at + 1]! + first) >>> 0;
  }
  const view = new DataView(new ArrayBuffer(WAL_HEADER));
  [...words, first, second].forEach((word, at) => view.setUint32(4 * at, word));
  return new Uint8Array(view.buffer);
}
