// Renaming a new file over the old would part it from its lock, its owner and its links. A program
// that had the old one open could then take our WAL for its own. So it is overwritten in place,
// behind a rollback journal that any SQLite plays back after a crash:
// https://sqlite.org/fileformat.html#the_rollback_journal.

import { randomInt } from 'node:crypto';
import { LOCK_OFFSET } from './file-lock.js';
import { bytesOf, isPlainHeader, withFile, type FileSet, type OpenFile } from '../file-set.js';
import { WRITE_VERSION } from './locked-file.js';

const JOURNAL_MAGIC = [0xd9, 0xd5, 0x05, 0xf9, 0x20, 0xa1, 0x63, 0xd7];
const SECTOR_BYTES = 512;
const CHUNK_BYTES = 2 ** 20;
const HEADER_BYTES = 100;
/** Their places in the database's header. */
const [PAGE_SIZE, CHANGE_COUNTER, SCHEMA_COOKIE, VALID_FOR] = [16, 24, 40, 92];

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer);

/**
 * Gives the database the bytes of `next`. No connection may have it open, and its WAL is dropped.
 * If this throws, the next connection finds the database as it was.
 */
export function replaceDatabase(files: FileSet, next: OpenFile): void {
  withFile(files, 'database', (database) => {
    const oldHeader = bytesOf(database, HEADER_BYTES);
    try {
      withFile(files, 'journal', (file) => writeJournal(file, database, pageSizeOf(oldHeader)));
    } catch (error) {
      // Nothing needs it yet, and it may be what has filled the disk.
      files.remove('journal', false);
      throw error;
    }
    for (let offset = 0; offset < next.size; offset += CHUNK_BYTES) {
      const chunk = bytesOf(next, Math.min(CHUNK_BYTES, next.size - offset), offset);
      if (offset === 0 && isPlainHeader(chunk)) carryOver(oldHeader, chunk);
      database.write(chunk, offset);
    }
    database.truncate(next.size);
    database.sync();
  });
  files.remove('wal', true);
  files.remove('journal', true);
}

/** A damaged file may name none, and then any will do. */
function pageSizeOf(header: Uint8Array): number {
  const size = viewOf(header).getUint16(PAGE_SIZE);
  if (size === 1) return 65_536;
  return size >= 512 && (size & (size - 1)) === 0 ? size : 512;
}

function writeJournal(journal: OpenFile, database: OpenFile, pageSize: number): void {
  const pageCount = Math.ceil(database.size / pageSize);
  const nonce = randomInt(2 ** 32);
  const record = new Uint8Array(4 + pageSize + 4);
  const page = record.subarray(4, -4);
  let records = 0;
  journal.truncate(0);
  for (let index = 0; index < pageCount; index++) {
    // The page of the locks holds nothing, and its number would end the playback.
    if (index * pageSize === LOCK_OFFSET) continue;
    database.read(page, index * pageSize);
    let checksum = nonce;
    for (let at = pageSize - 200; at > 0; at -= 200) checksum += page[at]!;
    viewOf(record).setUint32(0, index + 1);
    viewOf(record).setUint32(4 + pageSize, checksum);
    journal.write(record, SECTOR_BYTES + records++ * record.length);
  }
  journal.sync();

  // The header makes it count, and so comes only once the pages are safe.
  const header = new Uint8Array(SECTOR_BYTES);
  header.set(JOURNAL_MAGIC);
  [records, nonce, pageCount, SECTOR_BYTES, pageSize].forEach((value, at) =>
    viewOf(header).setUint32(JOURNAL_MAGIC.length + 4 * at, value),
  );
  journal.write(header, 0);
  journal.sync();
}

/** Keeps the journal mode, and tells a program that has the file open that its caches are stale. */
function carryOver(oldHeader: Uint8Array, header: Uint8Array): void {
  const [before, after] = [viewOf(oldHeader), viewOf(header)];
  if (oldHeader[WRITE_VERSION] === 2) header.fill(2, WRITE_VERSION, WRITE_VERSION + 2);
  const isSizeValid = after.getUint32(CHANGE_COUNTER) === after.getUint32(VALID_FOR);
  const counter = before.getUint32(CHANGE_COUNTER) + 1;
  after.setUint32(CHANGE_COUNTER, counter);
  after.setUint32(VALID_FOR, isSizeValid ? counter : counter - 1);
  after.setUint32(SCHEMA_COOKIE, before.getUint32(SCHEMA_COOKIE) + 1);
}
