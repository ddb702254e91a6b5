// A string may hold half of a surrogate pair (an emoji cut by `slice`), which UTF-8 cannot express
// and TextEncoder would replace. Such a half is stored as three bytes of its own (WTF-8), so that
// text returns exactly as it was given.

// Made at first use: Jest's jsdom has no TextDecoder, and opening a database says what to do.
let decoder: TextDecoder | undefined;
const decode = (bytes: Uint8Array): string =>
  (decoder ??= new TextDecoder('utf-8', { ignoreBOM: true })).decode(bytes);

/** Writes `text` at `start` and returns the end. It needs up to three bytes per code unit. */
export function encodeText(text: string, target: Uint8Array, start: number): number {
  let at = start;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit < 0x80) {
      target[at++] = unit;
      continue;
    }
    const point = text.codePointAt(i)!;
    if (point < 0x800) {
      target[at++] = 0xc0 | (point >> 6);
    } else {
      if (point < 0x10000) {
        target[at++] = 0xe0 | (point >> 12);
      } else {
        target[at++] = 0xf0 | (point >> 18);
        target[at++] = 0x80 | ((point >> 12) & 0x3f);
        i++;
      }
      target[at++] = 0x80 | ((point >> 6) & 0x3f);
    }
    target[at++] = 0x80 | (point & 0x3f);
  }
  return at;
}

export function decodeText(bytes: Uint8Array): string {
  const text = decode(bytes);
  return text.includes('\ufffd') ? decodeWithSurrogates(bytes) : text;
}

function decodeWithSurrogates(bytes: Uint8Array): string {
  let text = '';
  let from = 0;
  for (let at = 0; at + 2 < bytes.length; at++) {
    const second = bytes[at + 1]!;
    const third = bytes[at + 2]!;
    if (bytes[at] !== 0xed || (second & 0xe0) !== 0xa0 || (third & 0xc0) !== 0x80) continue;
    text += decode(bytes.subarray(from, at));
    text += String.fromCharCode(0xd000 | ((second & 0x3f) << 6) | (third & 0x3f));
    from = at + 3;
  }
  return text + decode(bytes.subarray(from));
}
