import { fstatSync, fsyncSync, ftruncateSync, readSync, writeSync } from 'node:fs';
import type { OpenFile } from '../file-set.js';

/** What a file needs of the set that opened it. */
export interface Owner {
  /** Runs a system call, and turns its error into an `IoFailure`. */
  attempt<T>(call: () => T): T;
  afterRead(): void;
  afterSync(): void;
  close(): void;
}

/** Pages are read and written in place. The lock keeps others from changing the size. */
export class DiskFile implements OpenFile {
  size: number;

  constructor(
    private readonly descriptor: number,
    private readonly owner: Owner,
  ) {
    this.size = owner.attempt(() => fstatSync(descriptor).size);
  }

  read(target: Uint8Array, offset: number): void {
    this.owner.attempt(() => {
      let done = 0;
      for (let count = -1; count !== 0 && done < target.length; done += count)
        count = readSync(this.descriptor, target, done, target.length - done, offset + done);
      target.fill(0, done);
      this.owner.afterRead();
    });
  }

  write(source: Uint8Array, offset: number): void {
    this.owner.attempt(() => {
      // A disk that is filling up takes a part, and fails only at the next call.
      for (let done = 0; done < source.length;) {
        done += writeSync(this.descriptor, source, done, source.length - done, offset + done);
        this.size = Math.max(this.size, offset + done);
      }
    });
  }

  truncate(size: number): void {
    this.owner.attempt(() => ftruncateSync(this.descriptor, size));
    this.size = size;
  }

  sync(): void {
    this.owner.attempt(() => {
      fsyncSync(this.descriptor);
      this.owner.afterSync();
    });
  }

  close(): void {
    this.owner.close();
  }
}
