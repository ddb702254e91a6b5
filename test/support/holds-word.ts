/** For words in ASCII. It is far quicker than decoding megabytes of ciphertext. */
export function holdsWord(bytes: Uint8Array, words: string[]) {
  return words.some((word) => {
    const [first, ...rest] = new TextEncoder().encode(word);
    for (let at = bytes.indexOf(first!); at !== -1; at = bytes.indexOf(first!, at + 1))
      if (rest.every((byte, offset) => bytes[at + 1 + offset] === byte)) return true;
    return false;
  });
}
