// The first 100 bytes of a SQLite file: https://sqlite.org/fileformat.html#the_database_header.

const MAGIC = 'SQLite format 3\0';
const HEADER_BYTES = 100;

export interface FileHeader {
  pageSize: number;
  /** Undefined in files of very old versions, which did not keep it. */
  pageCount: number | undefined;
  isUtf16: boolean;
  isInWalMode: boolean;
  /** It needs a later SQLite than any that exists today. */
  isOfUnknownFormat: boolean;
}

/** A file that is cut off within the magic counts too. */
export function isSqliteFile(start: Uint8Array): boolean {
  return start.length > 5 && MAGIC.startsWith(String.fromCharCode(...start.subarray(0, 16)));
}

export function readHeader(start: Uint8Array): FileHeader | undefined {
  if (start.length < HEADER_BYTES) return undefined;
  const view = new DataView(start.buffer, start.byteOffset, HEADER_BYTES);
  const isCountValid = view.getUint32(24) === view.getUint32(92);
  return {
    pageSize: view.getUint16(16) === 1 ? 65_536 : view.getUint16(16),
    pageCount: (isCountValid && view.getUint32(28)) || undefined,
    isUtf16: [2, 3].includes(view.getUint32(56)),
    isInWalMode: view.getUint8(18) === 2,
    isOfUnknownFormat: view.getUint8(18) > 2 || view.getUint8(19) > 2 || view.getUint32(44) > 4,
  };
}

/** A file in WAL mode cannot be opened from a read-only folder, or by a VFS without shared memory. */
export function leaveWalMode(start: Uint8Array): void {
  start.fill(1, 18, 20);
}
