import {
  addRun,
  FROM_FRESH,
  type PackedRows,
  type RowPatch,
} from '../../src/contract/values/packed-rows.js';
import type { SqlValue } from '../../src/contract/values/value.js';
import type { Connection } from '../sqlite/connection.js';
import type { RowId } from '../tracking/row-id.js';
import { skip, valueAt, type PackedRow } from './cells.js';
import { ENTRIES_MOVED_PER_STEP } from './costs.js';
import { Doubt } from './doubt.js';
import { compareValues, type SortKey } from './order.js';

export const TIED = 'A changed row tied with another, and only a rerun knows their order.';

/** A row of the result, followed by the columns that upkeep has added. */
export interface Entry extends PackedRow {
  /** Where the result's own columns end. */
  end: number;
  /** HAVING leaves it out. */
  isHidden: boolean;
  /** Its position in the result that was last sent, or -1. */
  shownAt: number;
  /** These are read when they are first needed. */
  keys: SqlValue[] | undefined;
  ids: RowId[] | undefined;
}

export interface Window {
  offset: number;
  limit: number;
}

/** The rows that are known, in order, and the window on them that the page has. */
export class SortedRows {
  entries: Entry[] = [];
  #shown: Entry[] = [];

  constructor(
    private readonly connection: Connection,
    private readonly columns: string[],
    readonly window: Window,
    private keys: SortKey[],
  ) {}

  /** What the page has. A change that ended in doubt has not touched it. */
  get result(): PackedRows {
    return this.#pack(this.#shown);
  }

  get count(): number {
    return this.#shown.length;
  }

  /** The bytes that it was loaded with. */
  get heldBytes(): number {
    return this.entries[0]?.bytes.length ?? 0;
  }

  entryOf({ bytes, start }: PackedRow, isHidden = false): Entry {
    const end = skip(bytes, start, this.columns.length);
    return { bytes, start, end, isHidden, shownAt: -1, keys: undefined, ids: undefined };
  }

  load(entries: Entry[]): void {
    this.entries = entries;
    this.#show(this.#inWindow());
  }

  breakTiesBy(key: SortKey): void {
    this.keys = [...this.keys, key];
    for (const entry of this.entries) entry.keys = undefined;
  }

  compare(a: Entry, b: Entry): number {
    const { keys, connection } = this;
    a.keys ??= keys.map(({ column }) => valueAt(a, column));
    b.keys ??= keys.map(({ column }) => valueAt(b, column));
    for (let i = 0; i < keys.length; i++) {
      const order = compareValues(connection, a.keys[i]!, b.keys[i]!, keys[i]!);
      if (order !== 0) return order;
    }
    return 0;
  }

  /** The first position whose entry does not come before this one. */
  placeOf(entry: Entry): { at: number; isTied: boolean } {
    const { entries } = this;
    let [at, end] = [0, entries.length];
    while (at < end) {
      const middle = (at + end) >> 1;
      if (this.compare(entries[middle]!, entry) < 0) at = middle + 1;
      else end = middle;
    }
    return { at, isTied: at < entries.length && this.compare(entries[at]!, entry) === 0 };
  }

  insert(at: number, entry: Entry): void {
    this.connection.steps += this.entries.length / ENTRIES_MOVED_PER_STEP;
    this.entries.splice(at, 0, entry);
  }

  /** The patch to the rows that are now in the window, or undefined if they are the same. */
  patch(maxBytes: number): RowPatch | undefined {
    const last = this.#shown;
    const next = this.#inWindow();
    if (next.some(({ shownAt }) => shownAt < 0)) this.#reuseEqualRows(next);
    const runs: number[] = [];
    const fresh: Entry[] = [];
    let bytes = 0;
    for (let at = 0; at < next.length; at++) {
      const entry = next[at]!;
      const { shownAt } = entry;
      bytes += entry.end - entry.start;
      if (shownAt < 0) fresh.push(entry);
      // Nearly every row goes on from the one before.
      if (at > 0 && shownAt > 0 && shownAt === next[at - 1]!.shownAt + 1) runs[runs.length - 1]!++;
      else addRun(runs, shownAt < 0 ? FROM_FRESH : shownAt, 1);
    }
    if (bytes > maxBytes) throw new Doubt('Its result has grown too large.');
    this.#show(next);
    const isSame = next.length === last.length && runs.length <= 2 && (runs[0] ?? 0) === 0;
    return isSame ? undefined : { fresh: this.#pack(fresh), runs };
  }

  /** A row that looks as one that has left keeps that one's object in the page. */
  #reuseEqualRows(next: Entry[]): void {
    const stays = new Uint8Array(this.#shown.length);
    for (const { shownAt } of next) if (shownAt >= 0) stays[shownAt] = 1;
    const left = new Map<string, number[]>();
    for (let at = stays.indexOf(0); at >= 0; at = stays.indexOf(0, at + 1)) {
      const content = contentOf(this.#shown[at]!);
      if (!left.get(content)?.push(at)) left.set(content, [at]);
    }
    if (left.size === 0) return;
    for (const entry of next) {
      if (entry.shownAt < 0) entry.shownAt = left.get(contentOf(entry))?.shift() ?? -1;
    }
  }

  #inWindow(): Entry[] {
    const { offset, limit } = this.window;
    return this.entries.filter(({ isHidden }) => !isHidden).slice(offset, offset + limit);
  }

  #show(entries: Entry[]): void {
    for (const entry of this.#shown) entry.shownAt = -1;
    for (let at = 0; at < entries.length; at++) entries[at]!.shownAt = at;
    this.#shown = entries;
  }

  #pack(entries: Entry[]): PackedRows {
    const bytes = new Uint8Array(
      entries.reduce((length, { start, end }) => length + end - start, 0),
    );
    let to = 0;
    for (const { bytes: source, start, end } of entries) {
      // For a short row, a loop copies faster than a view is made.
      if (end - start < 128)
        for (let at = start; at < end; at++) bytes[to + at - start] = source[at]!;
      else bytes.set(source.subarray(start, end), to);
      to += end - start;
    }
    return { columns: this.columns, count: entries.length, bytes };
  }
}

function contentOf({ bytes, start, end }: Entry): string {
  let content = '';
  for (let at = start; at < end; at += 4096) {
    content += String.fromCharCode(...bytes.subarray(at, Math.min(at + 4096, end)));
  }
  return content;
}
