import { SQLITE_OK, type Pointer } from './c-api.js';
import type { Wasm } from './wasm.js';

/** Our names are short. But a journal that another program left may hold a whole path. */
const MAX_PATH_BYTES = 1_024;

interface VfsMethods {
  xOpen(vfs: Pointer, name: Pointer, handle: Pointer, flags: number, result: Pointer): number;
  xAccess(vfs: Pointer, name: Pointer, flags: number, result: Pointer): number;
  xDelete(vfs: Pointer, name: Pointer, mustFlush: number): number;
}

/** Adds a VFS whose `xOpen` answers with `serveFile`. */
export function registerVfs(wasm: Wasm, name: string, own: VfsMethods): void {
  const { capi, vfs: registry } = wasm.module;
  // Time and randomness come from the default VFS.
  const base = new capi.sqlite3_vfs(capi.sqlite3_vfs_find(null as never));
  const { $xRandomness, $xSleep, $xCurrentTime, $xCurrentTimeInt64 } = base as never;
  const struct = Object.assign(
    new capi.sqlite3_vfs(),
    { $iVersion: 2, $szOsFile: 4, $mxPathname: MAX_PATH_BYTES, $zName: wasm.constant(name) },
    { $xRandomness, $xSleep, $xCurrentTime, $xCurrentTimeInt64 },
  );
  const methods = {
    ...own,
    xFullPathname(_: Pointer, path: Pointer, _room: number, result: Pointer): number {
      const heap = wasm.heap();
      heap.copyWithin(result, path, heap.indexOf(0, path) + 1);
      return SQLITE_OK;
    },
    xGetLastError: () => SQLITE_OK,
  };
  registry.installVfs({ vfs: { struct, methods } } as never);
}
