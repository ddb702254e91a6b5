// SQLite's temporary files: the journal of a savepoint, a sort, TEMP tables and VACUUM's copy. Each
// can grow as large as the database, and a pool has few slots and is slow to open one. So the first
// blocks stay in memory, and the rest share one scratch file.

import { IoFailure } from '../sqlite/served-file.js';
import { forEachBlock } from './block-file.js';
import type { OpenFile } from './file-set.js';

const BLOCK_BYTES = 65_536;
const BLOCKS_IN_MEMORY = 128;
const BLOCKS_PER_GROWTH = 64;

/** Its bytes, or its place in the scratch file. */
type Block = Uint8Array | number;

/** The room that all the temporary files of a storage share. */
export class TempSpace {
  #inMemory = 0;
  #scratch: OpenFile | undefined;
  #places = 0;
  #freePlaces: number[] = [];

  constructor(private readonly openScratch: () => OpenFile) {}

  /** On a full disk it gives memory, so that a large read still works. */
  take(): Block {
    const isMemoryLeft = this.#inMemory < BLOCKS_IN_MEMORY;
    // A disk that has refused is asked again only now and then.
    const mayGrow = !isMemoryLeft && this.#inMemory % BLOCKS_PER_GROWTH === 0;
    if (mayGrow && this.#freePlaces.length === 0) this.#grow();
    if (!isMemoryLeft && this.#freePlaces.length > 0) return this.#freePlaces.pop()!;
    this.#inMemory++;
    return new Uint8Array(BLOCK_BYTES);
  }

  giveBack(blocks: (Block | undefined)[]): void {
    for (const block of blocks) {
      if (typeof block === 'number') this.#freePlaces.push(block);
      else if (block) this.#inMemory--;
    }
    if (this.#scratch) this.#shrink(this.#scratch);
  }

  read(block: Block, start: number, target: Uint8Array): void {
    if (typeof block !== 'number') target.set(block.subarray(start, start + target.length));
    else this.#scratch!.read(target, block * BLOCK_BYTES + start);
  }

  write(block: Block, start: number, source: Uint8Array): void {
    if (typeof block !== 'number') block.set(source, start);
    else this.#scratch!.write(source, block * BLOCK_BYTES + start);
  }

  #grow(): void {
    const places = this.#places + BLOCKS_PER_GROWTH;
    if (!this.#resize(places)) return;
    for (let place = places - 1; place >= this.#places; place--) this.#freePlaces.push(place);
    this.#places = places;
  }

  #resize(places: number): boolean {
    try {
      (this.#scratch ??= this.openScratch()).truncate(places * BLOCK_BYTES);
      return true;
    } catch (error) {
      if (error instanceof IoFailure) return false;
      throw error;
    }
  }

  /** Gives the disk back its room, down to the last place that is in use. */
  #shrink(scratch: OpenFile): void {
    const free = new Set(this.#freePlaces);
    const before = this.#places;
    while (free.delete(this.#places - 1)) this.#places--;
    this.#freePlaces = [...free];
    if (this.#places < before) this.#resize(this.#places);
    if (this.#places > 0) return;
    scratch.close();
    this.#scratch = undefined;
  }
}

/** A block that is used again holds old bytes. SQLite makes no use of what it has not written. */
export class TempFile implements OpenFile {
  size = 0;
  readonly #blocks: (Block | undefined)[] = [];

  constructor(private readonly space: TempSpace) {}

  read(target: Uint8Array, offset: number): void {
    const stored = Math.max(Math.min(target.length, this.size - offset), 0);
    target.fill(0);
    forEachBlock(BLOCK_BYTES, offset, stored, (index, start, at, length) => {
      const block = this.#blocks[index];
      if (block !== undefined) this.space.read(block, start, target.subarray(at, at + length));
    });
  }

  write(source: Uint8Array, offset: number): void {
    forEachBlock(BLOCK_BYTES, offset, source.length, (index, start, at, length) => {
      const block = (this.#blocks[index] ??= this.space.take());
      this.space.write(block, start, source.subarray(at, at + length));
    });
    this.size = Math.max(this.size, offset + source.length);
  }

  truncate(size: number): void {
    this.size = size;
    const dropped = this.#blocks.splice(Math.ceil(size / BLOCK_BYTES));
    if (dropped.length > 0) this.space.giveBack(dropped);
  }

  sync(): void {}

  close(): void {
    this.truncate(0);
  }
}
