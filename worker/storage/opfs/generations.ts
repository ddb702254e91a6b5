// Files are named by generation, and the lowest is the database. A higher one is being made to
// replace it. The pool cannot rename, so unlinking the old file is what makes that switch atomic.

import type { SAHPoolUtil } from '@sqlite.org/sqlite-wasm';

export const FIRST_FILE = '/1.db';
/** Holds SQLite's temporary files, while they are large. */
export const SCRATCH_FILE = '/scratch';

export function currentFile(pool: SAHPoolUtil): string | undefined {
  const generations = pool.getFileNames().flatMap((name) => /^\/(\d+)\.db$/.exec(name)?.[1] ?? []);
  return generations.length > 0 ? `/${Math.min(...generations.map(Number))}.db` : undefined;
}

export function fileAfter(file: string): string {
  return `/${parseInt(file.slice(1)) + 1}.db`;
}

/** Leaves only `file`, its WAL or journal, and the scratch file. */
export function removeAllBut(pool: SAHPoolUtil, file: string): void {
  for (const other of pool.getFileNames()) {
    if (!other.startsWith(file) && other !== SCRATCH_FILE) pool.unlink(other);
  }
}
