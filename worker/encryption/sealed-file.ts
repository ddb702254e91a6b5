import { equalBytes } from '@noble/ciphers/utils.js';
import { DamagedBytes } from '../sqlite/served-file.js';
import type { OpenFile } from '../storage/file-set.js';
import { NONCE_BYTES, seal, SEAL_BYTES, unseal } from './cipher.js';
import type { Layout } from './layouts.js';

/** A unit opens only in the kind of file, and at the index, that it was sealed for. */
export const FILE_KINDS = { database: 1, wal: 2, scratch: 3 };

/** Holds a run of units on its way to or from a file. It is larger than any one. */
const run = new Uint8Array(262_144);

/** A file whose units are each sealed. Its size is always a whole number of them. */
export class SealedFile implements OpenFile {
  /** As SQLite assumes of any disk by default. Padding would not help, since no unit fills whole sectors. */
  readonly isPowersafe = true;
  readonly #context = new Uint8Array(8);
  readonly #contextView = new DataView(this.#context.buffer);
  /** The last unit of which only a part was wanted, as SQLite's header is for each transaction. */
  #recent: { index: number; nonce: Uint8Array; plain: Uint8Array } | undefined;

  constructor(
    private readonly stored: OpenFile,
    private readonly key: Uint8Array,
    kind: keyof typeof FILE_KINDS,
    private readonly layout: Layout,
  ) {
    this.#context[0] = FILE_KINDS[kind];
  }

  get size(): number {
    return this.layout.startOf(this.#count);
  }

  /** If this throws `DamagedBytes`, all that comes before them has been read. */
  read(target: Uint8Array, offset: number): void {
    const end = Math.max(Math.min(offset + target.length, this.size), offset);
    this.#forEachUnit(offset, end, (index, start, length) => {
      const isWhole = start >= offset && start + length <= end;
      const at = start - offset;
      // The cipher works on words.
      if (isWhole && (target.byteOffset + at) % 4 === 0)
        this.#readUnit(index, target.subarray(at, at + length));
      else target.set(this.#unit(index).subarray(Math.max(-at, 0), end - start), Math.max(at, 0));
    });
    target.fill(0, end - offset);
  }

  write(source: Uint8Array, offset: number): void {
    const end = offset + source.length;
    this.#growTo(this.layout.indexAt(offset));
    const units: Uint8Array[] = [];
    this.#forEachUnit(offset, end, (index, start, length) => {
      const part = source.subarray(Math.max(start - offset, 0), start + length - offset);
      if (part.length === length) return void units.push(part);
      const whole = index < this.#count ? this.#unit(index).slice() : new Uint8Array(length);
      whole.set(part, Math.max(offset - start, 0));
      units.push(whole);
    });
    this.#writeUnits(this.layout.indexAt(offset), units);
  }

  /** Rounds up to whole units, since a VACUUM can make pages smaller than those. */
  truncate(size: number): void {
    const count = size === 0 ? 0 : this.layout.indexAt(size - 1) + 1;
    if (count < this.#count) this.stored.truncate(this.layout.placeOf(count));
    else this.#growTo(count);
  }

  reserve(size: number): void {
    // A last unit that is only begun is left out, since a write to a part of it would read the rest.
    const count = this.layout.indexAt(size);
    if (count > this.#count) this.stored.truncate(this.layout.placeOf(count));
  }

  sync(): void {
    this.stored.sync();
  }

  close(): void {
    this.stored.close();
  }

  get #count(): number {
    return this.layout.countIn(this.stored.size);
  }

  #lengthOf(index: number): number {
    return this.layout.startOf(index + 1) - this.layout.startOf(index);
  }

  #forEachUnit(
    offset: number,
    end: number,
    visit: (index: number, start: number, length: number) => void,
  ): void {
    for (let index = this.layout.indexAt(offset), at = offset; at < end; index++) {
      const [start, length] = [this.layout.startOf(index), this.#lengthOf(index)];
      visit(index, start, length);
      at = start + length;
    }
  }

  #contextOf(index: number): Uint8Array {
    this.#contextView.setUint32(4, index);
    return this.#context;
  }

  #readUnit(index: number, plain: Uint8Array): void {
    const sealed = run.subarray(0, plain.length + SEAL_BYTES);
    this.stored.read(sealed, this.layout.placeOf(index));
    if (unseal(this.key, this.#contextOf(index), sealed, plain)) return;
    throw new DamagedBytes(this.layout.startOf(index), this.layout.startOf(index + 1));
  }

  /** It must not be changed. */
  #unit(index: number): Uint8Array {
    // The nonce tells whether it is current, since a storage can put a file back behind this one.
    const nonce = new Uint8Array(NONCE_BYTES);
    this.stored.read(nonce, this.layout.placeOf(index));
    if (this.#recent?.index !== index || !equalBytes(this.#recent.nonce, nonce)) {
      const plain = new Uint8Array(this.#lengthOf(index));
      this.#readUnit(index, plain);
      this.#recent = { index, nonce, plain };
    }
    return this.#recent.plain;
  }

  /** A hole could not be told from a unit that has been wiped, so zeros are sealed too. */
  #growTo(count: number): void {
    const first = this.#count;
    if (count <= first) return;
    const zeros = new Uint8Array(Math.max(this.#lengthOf(1), this.#lengthOf(2), this.#lengthOf(0)));
    const unitAt = (_: unknown, at: number): Uint8Array =>
      zeros.subarray(0, this.#lengthOf(first + at));
    this.#writeUnits(first, Array.from({ length: count - first }, unitAt));
  }

  /** Neighbours go in one call. */
  #writeUnits(first: number, units: Uint8Array[]): void {
    let [place, filled] = [this.layout.placeOf(first), 0];
    units.forEach((plain, at) => {
      const [next, length] = [this.layout.placeOf(first + at), plain.length + SEAL_BYTES];
      if (next !== place + filled || filled + length > run.length) {
        this.stored.write(run.subarray(0, filled), place);
        [place, filled] = [next, 0];
      }
      seal(this.key, this.#contextOf(first + at), plain, run.subarray(filled, (filled += length)));
    });
    if (filled > 0) this.stored.write(run.subarray(0, filled), place);
  }
}
