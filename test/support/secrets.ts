import type { Encryption } from 'react-live-sqlite/core';
import { ENCRYPTED } from './targets.js';

export const KEY = ENCRYPTED.encryption;
export const OTHER_KEY = { key: new Uint8Array(32).fill(9) };

/** What `changeEncryption` can do, with the secret before and after. */
export const CHANGES: { change: string; from: Encryption | null; to: Encryption | null }[] = [
  { change: 'encrypting', from: null, to: KEY },
  { change: 'a new key', from: KEY, to: OTHER_KEY },
  { change: 'decrypting', from: KEY, to: null },
];

/** The option for what `changeEncryption` was given. */
export const under = (secret: Encryption | null) => ({ encryption: secret ?? undefined });

/** What a client gets that does not have the database's secret. */
export const refusalBy = (secret: Encryption | null) => (secret ? 'WRONG_KEY' : 'STORAGE_MISMATCH');

export const outcomeOf = (call: Promise<unknown>): Promise<string> =>
  call.then(
    () => 'ok',
    ({ code }) => code,
  );
