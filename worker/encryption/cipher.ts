// XChaCha20-Poly1305. Its nonces are long enough to be drawn at random, with no count to keep.

import { xchacha20poly1305 } from '@noble/ciphers/chacha.js';

export const [KEY_BYTES, NONCE_BYTES] = [32, 24];
/** The nonce before the text, and the tag after it. */
export const SEAL_BYTES = NONCE_BYTES + 16;

/** A call for randomness costs more than the bytes of many nonces. */
const nonces = new Uint8Array(256 * NONCE_BYTES);
let noncesUsed = nonces.length;

export function randomBytes(length: number): Uint8Array<ArrayBuffer> {
  return crypto.getRandomValues(new Uint8Array(length));
}

/** Fills `sealed`, which is `SEAL_BYTES` longer than `plain`. It opens only with the same `context`. */
export function seal(
  key: Uint8Array,
  context: Uint8Array,
  plain: Uint8Array,
  sealed: Uint8Array,
): void {
  if (noncesUsed === nonces.length) {
    crypto.getRandomValues(nonces);
    noncesUsed = 0;
  }
  const nonce = nonces.subarray(noncesUsed, (noncesUsed += NONCE_BYTES));
  sealed.set(nonce);
  xchacha20poly1305(key, nonce, context).encrypt(plain, sealed.subarray(NONCE_BYTES));
}

/** Fills `plain`, unless the key, the context or any byte differs from what was sealed. */
export function unseal(
  key: Uint8Array,
  context: Uint8Array,
  sealed: Uint8Array,
  plain: Uint8Array,
): boolean {
  const cipher = xchacha20poly1305(key, sealed.subarray(0, NONCE_BYTES), context);
  try {
    cipher.decrypt(sealed.subarray(NONCE_BYTES), plain);
    return true;
  } catch {
    return false;
  }
}
