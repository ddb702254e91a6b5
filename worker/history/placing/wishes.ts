import { idOf, type RowId } from '../../../src/contract/history/read-row.js';
import { stampAfter } from '../../../src/contract/history/stamps.js';
import { isPlaced, type RowStore, type StoredRow } from '../row-store.js';
import type { Family } from './family.js';
import { isOlder, lineageOf } from './seniority.js';

/**
 * Whose changes are being placed. Those that `arrive` take their chances. No row comes back to hide
 * what the user has `written`. A `strict` write is refused unless it fits as it is, and a `forceful` one
 * makes its rivals give way.
 */
export type Manner = 'arrive' | 'written' | 'strict' | 'forceful';

/**
 * The rows that the user means to see. Where that goes against the ranks, the loser's rank gives way,
 * so that other devices come to the same outcome.
 */
export class Wishes {
  readonly rows = new Map<string, RowId>();
  /** Those that are in their tables, with all that they cannot do without. */
  #shielded: Map<string, StoredRow> | undefined;

  constructor(
    private readonly store: RowStore,
    private readonly family: Family,
    private readonly manner: Manner,
    /** A row that is in its table has become younger. */
    private readonly onGivenWay: (row: StoredRow) => void,
  ) {}

  add({ table, key }: RowId): void {
    this.rows.set(idOf({ table, key }), { table, key });
  }

  has(row: RowId): boolean {
    return this.rows.size > 0 && this.rows.has(idOf(row));
  }

  noteChange(row: RowId): void {
    if (this.has(row)) this.#shielded = undefined;
  }

  /** Whether rows that are set aside take a unique value from a rival in its table. */
  pushesOut(rows: StoredRow[], rival: StoredRow): boolean {
    const [ours, theirs] = [lineageOf(this.family, rows), lineageOf(this.family, [rival])];
    const isOlderOne = isOlder(ours, theirs);
    const isWished = this.has(rows[0]!);
    if (isWished && this.manner === 'strict') return false;
    if (this.#isShielded(rival)) {
      if (isOlderOne) this.#giveWay(rows[0]!, theirs[0]!);
      return false;
    }
    if (isOlderOne || !isWished || ours.some((row) => idOf(row) === idOf(rival))) return isOlderOne;
    this.#giveWay(rival, ours[0]!);
    return true;
  }

  #isShielded(rival: StoredRow): boolean {
    if (this.rows.size === 0) return false;
    this.#shielded ??= this.family.withAncestors(
      Array.from(this.rows.values(), (id) => this.store.get(id)).filter(isPlaced),
      () => true,
    );
    return this.#shielded.has(idOf(rival));
  }

  #giveWay(loser: RowId, youngest: StoredRow): void {
    const { store } = this;
    const row = store.get(loser)!;
    const rank = Math.max(stampAfter(row.state, store.now), youngest.state.rank + 1);
    store.save(row, { ...row, state: { ...row.state, rank } });
    if (isPlaced(row)) this.onGivenWay(row);
  }
}
