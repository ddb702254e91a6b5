// Replies as the request log stores them: JSON, with a form for the two values that it lacks.

import type { Reply } from '../../src/contract/protocol.js';

const CHUNK_BYTES = 8_192;

export function encodeReplies(replies: Reply[]): string {
  return JSON.stringify(replies, (_, value: unknown) => {
    if (typeof value === 'bigint') return { $bigint: String(value) };
    return value instanceof Uint8Array ? { $bytes: toBase64(value) } : value;
  });
}

export function decodeReplies(text: string): Reply[] {
  return JSON.parse(text, (_, value: { $bigint?: string; $bytes?: string } | null) => {
    if (value?.$bigint !== undefined) return BigInt(value.$bigint);
    if (value?.$bytes === undefined) return value;
    return Uint8Array.from(atob(value.$bytes), (character) => character.charCodeAt(0));
  }) as Reply[];
}

function toBase64(bytes: Uint8Array): string {
  let binary = '';
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    binary += String.fromCharCode(...bytes.subarray(at, at + CHUNK_BYTES));
  }
  return btoa(binary);
}
