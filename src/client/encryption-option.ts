import { check } from '../check.js';
import type { Secret } from '../contract/secret.js';
import { hexOf } from '../contract/values/hex.js';
import { classOf } from '../statement/params.js';

/** What a database is encrypted with: a passphrase, or 32 random bytes. If it is lost, so is the data. */
export type Encryption =
  { passphrase: string; key?: undefined } | { key: Uint8Array; passphrase?: undefined };

export function secretOf(encryption: Encryption | null | undefined): Secret | undefined {
  if (encryption == null) return undefined;
  const { passphrase, key } = encryption;
  check(
    key
      ? !passphrase && classOf(key) === 'Uint8Array' && key.length === 32
      : typeof passphrase === 'string' && passphrase !== '',
    'encryption must be { passphrase }, not empty, or { key }, a Uint8Array of 32 bytes.',
  );
  // Keyboards differ in how they spell an accented letter.
  return key ? `key:${hexOf(key)}` : `passphrase:${passphrase.normalize()}`;
}
