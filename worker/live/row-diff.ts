import {
  addRun,
  FROM_FRESH,
  TAG_ASCII,
  TAG_INT32,
  TAG_NULL,
  type PackedRows,
  type RowPatch,
} from '../../src/contract/values/packed-rows.js';
import { concat } from '../../src/contract/values/concat.js';

/** A result that knows where each of its rows is. */
export class IndexedRows {
  /** Row `i` is the bytes from `offsets[i]` up to `offsets[i + 1]`. */
  readonly offsets: Uint32Array;
  #view: DataView;

  constructor(public packed: PackedRows) {
    const { bytes, count, columns } = packed;
    const view = (this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
    this.offsets = new Uint32Array(count + 1);
    let at = 0;
    for (let row = 0; row < count; row++) {
      for (let column = 0; column < columns.length; column++) {
        const tag = bytes[at++]!;
        if (tag >= TAG_ASCII) at += 4 + view.getUint32(at, true);
        else if (tag !== TAG_NULL) at += tag === TAG_INT32 ? 4 : 8;
      }
      this.offsets[row + 1] = at;
    }
  }

  /**
   * Copies bytes that were only lent. It takes over the memory of the result that it replaces,
   * since a fresh buffer for a long list costs more than running its query.
   */
  keep(replaced?: IndexedRows): this {
    const { length } = this.packed.bytes;
    let buffer = replaced?.packed.bytes.buffer;
    if (!buffer || buffer.byteLength < length || buffer.byteLength > length * 2) {
      buffer = new ArrayBuffer(length + (length >> 3));
    }
    const bytes = new Uint8Array(buffer, 0, length);
    bytes.set(this.packed.bytes);
    this.packed = { ...this.packed, bytes };
    this.#view = new DataView(buffer, 0, length);
    return this;
  }

  bytesOf(row: number): Uint8Array {
    return this.packed.bytes.subarray(this.offsets[row], this.offsets[row + 1]);
  }

  equals(row: number, other: IndexedRows, otherRow: number): boolean {
    let at = this.offsets[row]!;
    let otherAt = other.offsets[otherRow]!;
    const end = this.offsets[row + 1]!;
    if (end - at !== other.offsets[otherRow + 1]! - otherAt) return false;
    const view = this.#view;
    const otherView = other.#view;
    for (; at + 4 <= end; at += 4, otherAt += 4) {
      if (view.getInt32(at, true) !== otherView.getInt32(otherAt, true)) return false;
    }
    while (at < end) if (view.getUint8(at++) !== otherView.getUint8(otherAt++)) return false;
    return true;
  }

  /** FNV-1a. */
  hash(row: number): number {
    const { bytes } = this.packed;
    let hash = 0x811c9dc5;
    for (let at = this.offsets[row]!, end = this.offsets[row + 1]!; at < end; at++) {
      hash = Math.imul(hash ^ bytes[at]!, 0x01000193);
    }
    return hash;
  }
}

/** The patch from one result to the next, or undefined when they are equal. It owns its bytes. */
export function diffRows(last: IndexedRows | undefined, next: IndexedRows): RowPatch | undefined {
  const { columns, count, bytes } = next.packed;
  const lastCount = last?.packed.count ?? 0;
  if (!last || !areEqual(columns, last.packed.columns)) {
    return { fresh: { columns, count, bytes: bytes.slice() } };
  }

  // Most writes change one spot, so only what lies between the equal ends is matched by content.
  const shorter = Math.min(count, lastCount);
  let head = 0;
  while (head < shorter && next.equals(head, last, head)) head++;
  if (head === count && count === lastCount) return undefined;
  let tail = 0;
  while (head + tail < shorter && next.equals(count - 1 - tail, last, lastCount - 1 - tail)) tail++;

  const unused = new Map<number, number[]>();
  for (let row = lastCount - tail - 1; row >= head; row--) {
    const hash = last.hash(row);
    const rows = unused.get(hash);
    if (rows) rows.push(row);
    else unused.set(hash, [row]);
  }

  const runs: number[] = [];
  const freshRows: Uint8Array[] = [];
  addRun(runs, 0, head);
  for (let row = head; row < count - tail; row++) {
    const candidates = unused.get(next.hash(row)) ?? [];
    const match = candidates.findLastIndex((lastRow) => next.equals(row, last, lastRow));
    addRun(runs, match < 0 ? FROM_FRESH : candidates.splice(match, 1)[0]!, 1);
    if (match < 0) freshRows.push(next.bytesOf(row));
  }
  addRun(runs, lastCount - tail, tail);
  return { fresh: { columns, count: freshRows.length, bytes: concat(freshRows) }, runs };
}

function areEqual(a: string[], b: string[]): boolean {
  return a.length === b.length && a.every((name, index) => name === b[index]);
}
