import { existsSync, readFileSync } from 'node:fs';

// Sample data that is not ours to ship. The tests that need it are skipped where it is absent.
const folder = new URL('../../../shared/', import.meta.url);

export const hasOutsideFiles = existsSync(folder);

export function readOutsideFile(path: string) {
  return readFileSync(new URL(path, folder));
}
