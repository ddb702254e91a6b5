// A delta is a gzip of lines of JSON: a header, then `[table, key, state]` for each row (see
// `src/contract/history/row-json.ts`), and last a checksum of all the lines before it. That one is
// there because some browsers unpack what they download, and the gzip's own is then gone.

export const FORMAT = 'react-live-sqlite delta';
export const VERSION = 1;
/** Once unpacked. */
export const MAX_DELTA_BYTES = 2 ** 30;

export interface DeltaHeader {
  format: typeof FORMAT;
  version: number;
  rows: number;
}

/** FNV-1a, over UTF-16 code units. It finds damage, and is no defence against forgery. */
export class Checksum {
  #hash = 0x811c9dc5;

  add(line: string): void {
    let hash = this.#hash;
    for (let at = 0; at < line.length; at++)
      hash = Math.imul(hash ^ line.charCodeAt(at), 0x01000193);
    this.#hash = hash;
  }

  /** The last line of the file. */
  toString(): string {
    return JSON.stringify({ checksum: this.#hash >>> 0 });
  }
}
