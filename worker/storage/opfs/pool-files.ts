import type { SAHPoolUtil } from '@sqlite.org/sqlite-wasm';
import type { Mounted } from '../../sqlite/mounted-file.js';
import type { Wasm } from '../../sqlite/wasm.js';
import { wrapVfs, type OpenNative } from '../../sqlite/wrap-vfs.js';
import type { FileSet } from '../file-set.js';
import { mountFiles } from '../mount-files.js';
import type { Sealing } from '../sealing.js';
import { TempFile, TempSpace } from '../temp-files.js';
import { SCRATCH_FILE } from './generations.js';

/** The files of a pool's databases. SQLite reaches a plain one directly, through the pool's VFS. */
export class PoolFiles {
  readonly #tempSpace = new TempSpace(() => this.#open(SCRATCH_FILE, 'scratch'));
  readonly #open: OpenNative;

  constructor(
    readonly wasm: Wasm,
    readonly pool: SAHPoolUtil,
    readonly sealing: Sealing,
    onWrite: () => void,
  ) {
    const newTempFile = (): TempFile => new TempFile(this.#tempSpace);
    this.#open = wrapVfs(wasm, pool.vfsName, { newTempFile, onWrite });
  }

  /** The stored files of the database of this name. */
  of(file: string): FileSet {
    const { pool } = this;
    return {
      open: (role) => {
        if (role === 'temporary' || role === 'staged') return new TempFile(this.#tempSpace);
        return this.#open(role === 'database' ? file : `${file}-${role}`, role);
      },
      has: (role) => pool.getFileNames().includes(`${file}-${role}`),
      remove: (role) => void pool.unlink(`${file}-${role}`),
    };
  }

  mount(file: string): Mounted {
    const stored = this.of(file);
    const files = this.pool.getFileNames().includes(file) ? this.sealing.unsealed(stored) : stored;
    return files === stored
      ? { path: file, vfs: this.pool.vfsName, unmount() {} }
      : mountFiles(this.wasm, files);
  }
}
