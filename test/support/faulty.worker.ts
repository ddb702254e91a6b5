// The real worker, in a browser that has one fault. The worker's name says which.

import { startWorker } from 'react-live-sqlite/worker';

function refuse(name: string): never {
  throw new DOMException('Refused by the test.', name);
}

let isDead = false;

/** Like a crash, it lets no further message out. */
function die() {
  isDead = true;
  close();
}

/** Calls `inspect` with each message on its way out, to the page or to a follower. */
function interceptMessages(inspect: (text: string) => void) {
  for (const sender of [globalThis, BroadcastChannel.prototype]) {
    const post = sender.postMessage as (message: unknown) => void;
    sender.postMessage = function (message: unknown) {
      inspect(JSON.stringify(message, (_, value) => (typeof value === 'bigint' ? 0 : value)));
      if (!isDead) post.call(this, message);
    };
  }
}

const faults = {
  none() {},
  /** The host answers with its HTML page. */
  noWasm() {
    globalThis.fetch = async () => new Response('<!doctype html>');
  },
  noSyncHandles() {
    Reflect.deleteProperty(FileSystemFileHandle.prototype, 'createSyncAccessHandle');
  },
  opfsFails() {
    navigator.storage.getDirectory = async () => refuse('UnknownError');
  },
  /** It fails twice, and then works. */
  opfsFlickers() {
    const getDirectory = navigator.storage.getDirectory.bind(navigator.storage);
    let count = 0;
    navigator.storage.getDirectory = async () =>
      ++count > 2 ? getDirectory() : refuse('UnknownError');
  },
  /** Its page is stuck, and never hears that it should make way. */
  neverYields() {
    const post = postMessage;
    globalThis.postMessage = (message) => message.type === 'yield' || post(message);
  },
  /** Some files of the pool open, and then one does not. */
  poolFails() {
    const prototype = FileSystemFileHandle.prototype as unknown as Record<string, () => unknown>;
    const create = prototype.createSyncAccessHandle!;
    let count = 0;
    prototype.createSyncAccessHandle = async function () {
      return ++count > 2 ? refuse('UnknownError') : create.call(this);
    };
  },
  /** The last worker's handles live on for a moment. */
  poolIsHeldAtFirst() {
    const prototype = FileSystemFileHandle.prototype as unknown as Record<string, () => unknown>;
    const create = prototype.createSyncAccessHandle!;
    let count = 0;
    prototype.createSyncAccessHandle = async function () {
      return ++count === 1 ? refuse('NoModificationAllowedError') : create.call(this);
    };
  },
  /** OPFS takes a page that holds the word LOST, and then fails to flush it. */
  flushFails() {
    const { prototype } = Reflect.get(globalThis, 'FileSystemSyncAccessHandle');
    const { write, flush } = prototype;
    let isDoomed = false;
    prototype.write = function (bytes: Uint8Array, options: object) {
      isDoomed ||= new TextDecoder().decode(bytes).includes('LOST');
      return write.call(this, bytes, options);
    };
    prototype.flush = function () {
      if (!isDoomed) return flush.call(this);
      isDoomed = false;
      refuse('InvalidStateError');
    };
  },
  indexedDbFails() {
    indexedDB.open = () => refuse('UnknownError');
  },
  /** IndexedDB has no room for a block that holds the word TOOMUCH. */
  indexedDbFull() {
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = function (value, key) {
      const isTooMuch =
        value instanceof Uint8Array && new TextDecoder().decode(value).includes('TOOMUCH');
      return isTooMuch ? refuse('QuotaExceededError') : put.call(this, value, key);
    };
  },
  /** Dies once a commit has changed the table `doom`, before anyone hears of it. */
  diesAfterCommit() {
    interceptMessages((text) => text.includes('"tables":["doom"]') && die());
  },
  /** No follower hears the answer to a write. */
  losesInsertReplies() {
    const { postMessage } = BroadcastChannel.prototype;
    BroadcastChannel.prototype.postMessage = function (message) {
      if (!message.replies?.[0]?.value?.changes) postMessage.call(this, message);
    };
  },
  /** Dies halfway through reading a file. */
  diesInImport() {
    interceptMessages((text) => /"phase":"read","loaded":[1-9]/.test(text) && die());
  },
  /** Dies of any call from its page that holds the word POISON. */
  diesOfPoison() {
    interceptMessages(() => {});
    addEventListener('message', (event) => {
      if (!JSON.stringify(event.data).includes('POISON')) return;
      event.stopImmediatePropagation();
      die();
    });
  },
};

export type Fault = keyof typeof faults;

faults[(self.name || 'none') as Fault]();
startWorker();
