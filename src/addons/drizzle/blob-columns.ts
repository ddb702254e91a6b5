import { SQLiteBigInt, SQLiteBlobBuffer, SQLiteBlobJson } from 'drizzle-orm/sqlite-core';

/**
 * Three methods of Drizzle's blob columns call Node's `Buffer`. Where that makes them throw, they are
 * replaced with ones that store the same bytes. A global `Buffer` would mislead other libraries.
 */
export function mendBlobColumns(): void {
  if (blobColumnsWork()) return;
  const encoder = new TextEncoder();
  Object.assign(SQLiteBlobBuffer.prototype, { mapFromDriverValue: (bytes: Uint8Array) => bytes });
  Object.assign(SQLiteBigInt.prototype, {
    mapToDriverValue: (value: bigint) => encoder.encode(String(value)),
  });
  Object.assign(SQLiteBlobJson.prototype, {
    mapToDriverValue: (value: unknown) => encoder.encode(JSON.stringify(value)),
  });
}

/** It asks Drizzle, since a bundler may give a module a `Buffer` that is not global. */
function blobColumnsWork(): boolean {
  try {
    SQLiteBigInt.prototype.mapToDriverValue(0n);
    return true;
  } catch {
    return false;
  }
}
