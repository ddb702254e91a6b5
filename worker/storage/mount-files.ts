import type { Mounted } from '../sqlite/mounted-file.js';
import { registerVfs } from '../sqlite/register-vfs.js';
import { IoFailure, resultOf, serveFile, type VfsFile } from '../sqlite/served-file.js';
import type { Wasm } from '../sqlite/wasm.js';
import { BlockFile } from './block-file.js';
import type { Companion, FileSet } from './file-set.js';

const OPEN_SUPER_JOURNAL = 0x4000;

/** Each set has a VFS to itself, since nothing else tells whose a temporary file is. */
interface Slot {
  vfs: string;
  mount?: { path: string; files: FileSet; exists(path: string): boolean };
}

const slots: Slot[] = [];
let mountCount = 0;

/** Lets SQLite open a database that has these files. `exists` tells of any other that a journal names. */
export function mountFiles(
  wasm: Wasm,
  files: FileSet,
  exists: (path: string) => boolean = () => false,
): Mounted {
  const slot = slots.find(({ mount }) => !mount) ?? addSlot(wasm);
  const mount = (slot.mount = { path: `file-${++mountCount}`, files, exists });
  return {
    path: mount.path,
    vfs: slot.vfs,
    unmount() {
      if (slot.mount === mount) slot.mount = undefined;
    },
  };
}

function addSlot(wasm: Wasm): Slot {
  const slot: Slot = { vfs: `live-files-${slots.length}` };
  const companionOf = (name: string | undefined): Companion | undefined =>
    (['wal', 'journal'] as const).find((role) => name === `${slot.mount?.path}-${role}`);
  const open = (name: string | undefined, flags: number): VfsFile => {
    // It ties together the journals of a commit to several databases, and is the others' to remove.
    if (flags & OPEN_SUPER_JOURNAL) return new BlockFile([], 0);
    if (!slot.mount) throw new IoFailure();
    const role = name === slot.mount.path ? 'database' : name ? companionOf(name) : 'temporary';
    if (!role) throw new IoFailure();
    return slot.mount.files.open(role);
  };

  registerVfs(wasm, slot.vfs, {
    xOpen: (_, name, handle, flags, result) =>
      resultOf(() => {
        wasm.writeWord(handle, 0);
        serveFile(wasm, handle, open(wasm.readString(name), flags));
        if (result) wasm.writeWord(result, flags);
      }),
    xAccess: (_, pointer, _flags, result) =>
      resultOf(() => {
        const name = wasm.readString(pointer)!;
        const role = companionOf(name);
        // Any other is such a super-journal: while it exists, the commit has not been made.
        wasm.writeWord(
          result,
          Number(role ? slot.mount!.files.has(role) : slot.mount!.exists(name)),
        );
      }),
    xDelete: (_, name, mustFlush) =>
      resultOf(() => {
        const role = companionOf(wasm.readString(name));
        if (role) slot.mount!.files.remove(role, mustFlush !== 0);
      }),
  });
  slots.push(slot);
  return slot;
}
