// What an encrypted database's file begins with. `docs/encryption.md` has the format.

import { equalBytes } from '@noble/ciphers/utils.js';
import { DatabaseError, tooNewToOpenError } from '../../src/contract/errors.js';
import type { Stretching } from '../../src/contract/secret.js';
import type { VfsFile } from '../sqlite/served-file.js';
import { bytesOf, isPlainHeader } from '../storage/file-set.js';
import { KEY_BYTES, seal, SEAL_BYTES, unseal } from './cipher.js';

/** There are two copies, each in a sector of its own. The first that is whole counts. */
const PLACES = [0, 4_096];
export const HEADER_BYTES = 8_192;
export const SALT_BYTES = 16;
const MAGIC = new TextEncoder().encode('SQLite, sealed\0\0');
const VERSION = 1;
/** No file may keep a worker busy for minutes. */
const MAX_ITERATIONS = 2 ** 24;

// Up to byte 100 it reads as SQLite's header does, for the code that locks and replaces a file.
const [PAGE_SIZE, WAL_MODE, VERSION_AT, ITERATIONS, SALT] = [16, 18, 100, 104, 108];
const WRAPPED_KEY = SALT + SALT_BYTES;
const CHECK = WRAPPED_KEY + KEY_BYTES + SEAL_BYTES;
const COPY_BYTES = CHECK + SEAL_BYTES;
/** The check tells damage from a wrong secret, and so must need none. */
const CHECK_KEY = new Uint8Array(KEY_BYTES);
const NOTHING = new Uint8Array();

/** Made of a secret. It seals the key that seals the pages. */
export interface WrappingKey {
  stretching: Stretching;
  bytes: Uint8Array;
}

export function lostHeaderError(): DatabaseError {
  return new DatabaseError('SQLITE_CORRUPT', 'the header that holds its key is unreadable');
}

export class Header {
  private constructor(private readonly bytes: Uint8Array<ArrayBuffer>) {}

  static create(pageSize: number, dataKey: Uint8Array, { stretching, bytes }: WrappingKey): Header {
    const copy = new Uint8Array(COPY_BYTES);
    const view = new DataView(copy.buffer);
    copy.set(MAGIC);
    view.setUint16(PAGE_SIZE, pageSize === 65_536 ? 1 : pageSize);
    copy.fill(2, WAL_MODE, WAL_MODE + 2);
    view.setUint32(VERSION_AT, VERSION);
    view.setUint32(ITERATIONS, stretching.iterations);
    copy.set(stretching.salt, SALT);
    seal(bytes, copy.subarray(0, WRAPPED_KEY), dataKey, copy.subarray(WRAPPED_KEY, CHECK));
    seal(CHECK_KEY, copy.subarray(0, CHECK), NOTHING, copy.subarray(CHECK));
    return new Header(copy);
  }

  /** Undefined for a file that is not encrypted. Throws if it is, and neither copy is whole. */
  static read(file: VfsFile): Header | undefined {
    // A row of a plain database could hold anything at the second place.
    if (isPlainHeader(bytesOf(file, MAGIC.length))) return undefined;
    const copies = PLACES.map((place) => bytesOf(file, COPY_BYTES, place)).filter((copy) =>
      equalBytes(copy.subarray(0, MAGIC.length), MAGIC),
    );
    if (copies.length === 0) return undefined;
    const whole = copies.find((copy) =>
      unseal(CHECK_KEY, copy.subarray(0, CHECK), copy.subarray(CHECK), NOTHING),
    );
    if (!whole) throw lostHeaderError();
    const header = new Header(whole);
    if (header.#view.getUint32(VERSION_AT) > VERSION) throw tooNewToOpenError();
    const { iterations } = header.stretching;
    if (iterations < 1 || iterations > MAX_ITERATIONS) throw tooNewToOpenError();
    return header;
  }

  get pageSize(): number {
    const size = this.#view.getUint16(PAGE_SIZE);
    return size === 1 ? 65_536 : size;
  }

  get stretching(): Stretching {
    return {
      salt: this.bytes.slice(SALT, WRAPPED_KEY),
      iterations: this.#view.getUint32(ITERATIONS),
    };
  }

  /** Undefined if it was wrapped by another key. */
  dataKeyUnder(wrapping: WrappingKey): Uint8Array | undefined {
    const key = new Uint8Array(KEY_BYTES);
    const wrapped = this.bytes.subarray(WRAPPED_KEY, CHECK);
    const context = this.bytes.subarray(0, WRAPPED_KEY);
    return unseal(wrapping.bytes, context, wrapped, key) ? key : undefined;
  }

  /** Makes both copies this one. Each is flushed before the other is touched. */
  writeTo(file: VfsFile): void {
    for (const place of PLACES) {
      if (equalBytes(bytesOf(file, COPY_BYTES, place), this.bytes)) continue;
      file.write(this.bytes, place);
      file.sync?.();
    }
  }

  get #view(): DataView {
    return new DataView(this.bytes.buffer);
  }
}
