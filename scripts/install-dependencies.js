// Runs before anything is installed, so it may import only Node's own modules.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

/** @typedef {Record<string, { version?: string, optional?: boolean }>} Packages */

/**
 * @param {string} lockFile
 * @returns {Packages}
 */
function packagesOf(lockFile) {
  return existsSync(lockFile) ? JSON.parse(readFileSync(lockFile, 'utf8')).packages : {};
}

/** @returns {boolean} */
function isUpToDate() {
  // npm writes this record last, so an interrupted install does not count as one.
  const installed = packagesOf('node_modules/.package-lock.json');
  return Object.entries(packagesOf('package-lock.json')).every(([path, locked]) => {
    if (path === '') return true;
    // Optional packages are the binaries of every platform, of which only ours is installed.
    if (!installed[path]) return locked.optional === true;
    return installed[path].version === locked.version && existsSync(path);
  });
}

if (!isUpToDate()) {
  console.log('Installing dependencies (npm ci)…');
  // Without scripts, since `prepare` would build a `dist/` that neither tests nor stories read.
  const command = 'npm ci --include=dev --ignore-scripts --no-audit --no-fund';
  // Through a shell, because npm is a batch file on Windows.
  const { status } = spawnSync(command, { shell: true, stdio: 'inherit' });
  process.exitCode = status ?? 1;
}
