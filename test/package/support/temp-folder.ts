import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A new folder outside the checkout, from where none of the checkout's packages resolve. */
export function createTempFolder() {
  const path = realpathSync(mkdtempSync(join(tmpdir(), 'react-live-sqlite-')));
  return { path, remove: () => rmSync(path, { recursive: true, force: true }) };
}
