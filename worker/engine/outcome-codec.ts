// Replies as the request log stores them: JSON, with a form for the two values that it lacks.

import { fromBase64, toBase64 } from '../../src/contract/values/base64.js';
import type { Reply } from '../../src/contract/protocol.js';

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
    return fromBase64(value.$bytes);
  }) as Reply[];
}
