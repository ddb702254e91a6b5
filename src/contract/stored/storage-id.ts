import { hexOf } from '../values/hex.js';

/** A database's name as a safe file name. Different names get different ids. */
export async function storageIdOf(name: string): Promise<string> {
  // JSON escapes half a surrogate pair, which the encoder would replace.
  const digest = await crypto.subtle.digest(
    'SHA-256',
    new TextEncoder().encode(JSON.stringify(name)),
  );
  return hexOf(new Uint8Array(digest));
}
