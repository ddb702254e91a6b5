// The real worker, whose SQL can count the writes to OPFS, and fill the disk at one of them.

import { startWorker } from 'react-live-sqlite/worker';

const { prototype } = Reflect.get(globalThis, 'FileSystemSyncAccessHandle');
const { write } = prototype;
let writes = 0;
let fullAt = Infinity;

prototype.write = function (bytes: Uint8Array, options: { at: number }) {
  if (++writes >= fullAt && options.at + bytes.length > this.getSize())
    throw new DOMException('Refused by the test.', 'QuotaExceededError');
  return write.call(this, bytes, options);
};

startWorker({
  functions: {
    opfs_writes: () => writes,
    fill_disk_at: (nth: number | null) => (fullAt = writes + (nth ?? Infinity)),
  },
});
