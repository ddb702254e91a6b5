export const BLOCK_BYTES = 8_192;

/** A file in memory that knows what changed since its last checkpoint, and can go back to it. */
export class BlockFile {
  /** What each changed block held at the checkpoint. */
  readonly #before = new Map<number, Uint8Array | undefined>();
  #sizeBefore: number;

  constructor(
    /** A block that was never written is a hole, and reads as zeros. */
    readonly blocks: (Uint8Array | undefined)[],
    public size: number,
  ) {
    this.#sizeBefore = size;
  }

  get isChanged(): boolean {
    return this.#before.size > 0 || this.size !== this.#sizeBefore;
  }

  get changedBlocks(): Iterable<number> {
    return this.#before.keys();
  }

  read(target: Uint8Array, offset: number): void {
    forEachBlock(BLOCK_BYTES, offset, target.length, (index, start, at, length) => {
      const block = this.blocks[index];
      if (block) target.set(block.subarray(start, start + length), at);
      else target.fill(0, at, at + length);
    });
  }

  write(source: Uint8Array, offset: number): void {
    forEachBlock(BLOCK_BYTES, offset, source.length, (index, start, at, length) => {
      this.#writable(index).set(source.subarray(at, at + length), start);
    });
    this.size = Math.max(this.size, offset + source.length);
  }

  truncate(size: number): void {
    if (size >= this.size) return;
    const kept = Math.ceil(size / BLOCK_BYTES);
    if (size % BLOCK_BYTES > 0) this.#writable(kept - 1).fill(0, size % BLOCK_BYTES);
    for (let index = kept; index < this.blocks.length; index++) {
      if (!this.#before.has(index)) this.#before.set(index, this.blocks[index]);
    }
    this.blocks.length = kept;
    this.size = size;
  }

  sync(): void {}

  close(): void {}

  checkpoint(): void {
    this.#before.clear();
    this.#sizeBefore = this.size;
  }

  revert(): void {
    for (const [index, block] of this.#before) this.blocks[index] = block;
    this.size = this.#sizeBefore;
    this.checkpoint();
  }

  #writable(index: number): Uint8Array {
    const block = this.blocks[index];
    if (!this.#before.has(index)) this.#before.set(index, block);
    else if (block) return block;
    return (this.blocks[index] = block?.slice() ?? new Uint8Array(BLOCK_BYTES));
  }
}

/** Splits a range of a file by blocks. `start` counts from the block, and `at` from the range. */
export function forEachBlock(
  blockBytes: number,
  offset: number,
  total: number,
  visit: (index: number, start: number, at: number, length: number) => void,
): void {
  for (let at = 0; at < total;) {
    const start = (offset + at) % blockBytes;
    const length = Math.min(blockBytes - start, total - at);
    visit(Math.floor((offset + at) / blockBytes), start, at, length);
    at += length;
  }
}
