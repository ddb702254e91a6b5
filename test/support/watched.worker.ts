// The real worker, with each of its steps of storing watched. Its name holds a `Plan`.

import { startWorker } from 'react-live-sqlite/worker';
import { holdsWord } from './holds-word.js';

export interface Plan {
  /** The page is told of each write, broadcast and line of the console that holds one of these. */
  words?: string[];
  /** It dies in place of this step: a write, a flush, a truncation or a transaction that writes. */
  diesAt?: number;
  /** It does not start. */
  isBroken?: boolean;
}

export type Sighting = 'storage' | 'broadcast' | 'console' | 'scratch file' | 'death';

const { words = [], diesAt, isBroken } = JSON.parse(self.name) as Plan;
const post = postMessage.bind(globalThis);
const tell = (sighting: Sighting) => post({ sighting });
let steps = 0;
let isDead = false;

function hasWord(value: unknown): boolean {
  if (value instanceof ArrayBuffer) return hasWord(new Uint8Array(value));
  if (value instanceof Uint8Array) return holdsWord(value, words);
  if (value instanceof Error) return hasWord([value.stack, value.cause]);
  if (value && typeof value === 'object') return Object.values(value).some(hasWord);
  return words.some((word) => String(value).includes(word));
}

function look(where: Sighting, value: unknown) {
  if (hasWord(value)) tell(where);
}

function step() {
  if (++steps === diesAt) {
    tell('death');
    isDead = true;
    close();
  }
  // The rest of the task runs on, and must leave no trace.
  if (isDead) throw new Error('Dead.');
}

/** The call is left out if `listener` returns false. */
function before(owner: object, method: string, listener: (...args: never[]) => unknown) {
  const call = Reflect.get(owner, method);
  Reflect.set(owner, method, function (this: unknown, ...args: never[]) {
    return listener(...args) === false ? undefined : call.apply(this, args);
  });
}

const handle = Reflect.get(globalThis, 'FileSystemSyncAccessHandle').prototype;
before(handle, 'write', (bytes: Uint8Array, options?: { at?: number }) => {
  look('storage', bytes);
  if (!options?.at && holdsWord(new Uint8Array(bytes), ['/scratch'])) tell('scratch file');
  step();
});
before(handle, 'flush', step);
before(handle, 'truncate', step);
before(IDBDatabase.prototype, 'transaction', (_, mode) => void (mode === 'readwrite' && step()));
before(IDBObjectStore.prototype, 'put', (value) => look('storage', value));
before(BroadcastChannel.prototype, 'postMessage', (data) => (look('broadcast', data), !isDead));
before(globalThis, 'postMessage', () => !isDead);
for (const level of ['debug', 'log', 'info', 'warn', 'error'])
  before(console, level, (...args) => (look('console', args), !isDead));
if (isBroken) throw new Error('Broken by the test.');

startWorker();
