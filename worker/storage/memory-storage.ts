import { Connection } from '../sqlite/connection.js';
import type { Wasm } from '../sqlite/wasm.js';
import type { Storage } from './storage.js';

export function openMemoryStorage(wasm: Wasm): Storage {
  const connection = new Connection(wasm, ':memory:');
  return { kind: 'memory', connection, setDurability() {}, close: () => connection.close() };
}
