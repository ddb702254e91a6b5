// What opens an encrypted database, and how page and worker make keys of it.

/**
 * `passphrase:` and its text in NFC, or `key:` and its bytes in hexadecimal. It goes from a page to
 * its own worker, and nowhere else.
 */
export type Secret = string;

/** How a secret is stretched. It is no secret itself. */
export interface Stretching {
  salt: Uint8Array<ArrayBuffer>;
  iterations: number;
}

/** Gives 32 bytes for a text, which only those who have the secret can work out. */
export type Signer = (text: string) => Promise<ArrayBuffer>;

/** HMAC-SHA-256, under the 32 bytes that PBKDF2-HMAC-SHA-256 makes of the secret. */
export async function signerOf(secret: Secret, stretching: Stretching): Promise<Signer> {
  const { subtle } = crypto;
  const encoder = new TextEncoder();
  const hash = 'SHA-256';
  const key = await subtle.deriveKey(
    { name: 'PBKDF2', hash, ...stretching },
    await subtle.importKey('raw', encoder.encode(secret), 'PBKDF2', false, ['deriveKey']),
    { name: 'HMAC', hash, length: 256 },
    false,
    ['sign'],
  );
  return (text) => subtle.sign('HMAC', key, encoder.encode(text));
}

/** Shows a leader that a follower has the secret, and tells nothing of it. */
export function proofOf(sign: Signer, challenge: string): Promise<ArrayBuffer> {
  return sign(`join ${challenge}`);
}
