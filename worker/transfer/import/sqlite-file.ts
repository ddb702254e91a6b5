import { invalidFileError, tooLargeError } from '../../../src/contract/errors.js';
import { freedAfterUse, type Chunks } from '../chunks.js';
import { leaveWalMode, readHeader } from '../file-header.js';
import { damagedError, truncatedError } from './refusals.js';

/** Refuses what the header alone gives away, and gives the pages of the file, with nothing after. */
export function pagesOf(start: Uint8Array, chunks: Chunks, maxBytes: number): Chunks {
  const header = readHeader(start);
  if (!header) throw truncatedError('it ends within its header');
  const { pageSize, pageCount } = header;
  if (pageSize < 512 || (pageSize & (pageSize - 1)) !== 0 || header.isOfUnknownFormat) {
    throw invalidFileError(
      'its header is damaged, or it is encrypted, or of a format newer than SQLite 3.',
    );
  }
  if (header.isUtf16) {
    throw invalidFileError(
      'its text is in UTF-16, which this build of SQLite cannot read. Import its dump instead: ' +
        'sqlite3 file .dump > file.sql',
    );
  }
  const size = pageCount && pageCount * pageSize;
  if (size && size > maxBytes) throw tooLargeError(maxBytes);
  leaveWalMode(start);
  return exactly(freedAfterUse(chunks), size, pageSize);
}

async function* exactly(chunks: Chunks, size: number | undefined, pageSize: number): Chunks {
  let length = 0;
  // To the very end, where a gzip has its checksum.
  for await (const chunk of chunks) {
    const wanted = chunk.subarray(0, (size ?? Infinity) - length);
    length += wanted.length;
    if (wanted.length > 0) yield wanted;
  }
  if (size && length < size) throw truncatedError(`it has ${length} of its ${size} bytes`);
  if (length % pageSize !== 0) throw damagedError('it ends within a page');
}
