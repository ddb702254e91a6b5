import { DamagedBytes, type VfsFile } from '../sqlite/served-file.js';
import { applyWal } from './apply-wal.js';
import { isDamage } from './damage.js';
import { withFile, type FileSet } from './file-set.js';
import type { Sealing } from './sealing.js';

/** No kind of page is valid with this, where the end of a long value could pass with zeros. */
const LOST = 0xff;

/** The database with the commits of its WAL, read without SQLite. */
export function readStoredBytes(stored: FileSet, sealing: Sealing): Uint8Array {
  let files = stored;
  try {
    files = sealing.unsealed(stored);
  } catch (error) {
    // Without its key, there is only what is stored.
    if (!isDamage(error)) throw error;
  }
  const wal = files.has('wal') ? withFile(files, 'wal', salvage) : new Uint8Array();
  return applyWal(withFile(files, 'database', salvage), wal);
}

function salvage(file: VfsFile): Uint8Array {
  const bytes = new Uint8Array(file.size);
  for (let offset = 0; offset < bytes.length;) {
    try {
      file.read(bytes.subarray(offset), offset);
      break;
    } catch (error) {
      if (!(error instanceof DamagedBytes)) throw error;
      bytes.fill(LOST, error.start, error.end);
      offset = error.end;
    }
  }
  return bytes;
}
