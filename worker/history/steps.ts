// Each client's steps, in the database so that they outlast a handover. Those that are undone are the last.

import type { Cell } from '../../src/contract/history/cell.js';
import { idOf, type RowId } from '../../src/contract/history/read-row.js';
import type { Values } from '../../src/contract/history/stamps.js';
import { HISTORY_TABLES } from '../../src/contract/history/tables.js';
import type { Context } from './context.js';

const DEPTH = 200;
const PART_LENGTH = 32_768;
/** No call tells a client that has gone from one that sleeps, so steps go by age, and by number. */
const [KEPT_MS, KEPT_OWNERS] = [24 * 60 * 60 * 1_000, 32];

const { steps } = HISTORY_TABLES;
const OF_OWNER = `FROM main.${steps} WHERE owner = ?1`;
const LAST_DONE = `SELECT step, part, name ${OF_OWNER} AND NOT is_undone ORDER BY step DESC, part DESC LIMIT 1`;
const FIRST_UNDONE = `SELECT step ${OF_OWNER} AND is_undone ORDER BY step LIMIT 1`;
const READ = `SELECT changes ${OF_OWNER} AND step = ?2 AND part >= ?3 ORDER BY part`;
const DROP_STEP = `DELETE ${OF_OWNER} AND step = ?2`;
const DROP_AFTER = `DELETE ${OF_OWNER} AND step > ?2`;
const DROP_UNTIL = `DELETE ${OF_OWNER} AND step <= ?2`;
const WRITE = `INSERT OR REPLACE INTO main.${steps} VALUES (?, ?, ?, ?, ?, ?, ?)`;
const OWNERS = `SELECT owner, max(made_at) FROM main.${steps} GROUP BY owner ORDER BY 2 DESC`;

/** Of a row that stays, only the columns that changed. Undefined where there is no row. */
export interface Change extends RowId {
  before: Values | undefined;
  after: Values | undefined;
}

type Entries = [string, Cell][] | null;
type ChangeJson = [table: string, key: string, before: Entries, after: Entries];

/** Whose steps they are. */
export interface Owner {
  id: string;
  /** Whether another is sure to be there still. Undefined where there can be no other. */
  isPresent: ((other: string) => boolean) | undefined;
}

/** Writes one step, a part at a time. One that changes nothing is no step, and redo stays possible. */
export class StepWriter {
  #changes = new Map<string, Change>();
  #length = 0;
  #place: { step: number; part: number } | undefined;

  /** With the `name` of the step before, it joins that one. */
  constructor(
    private readonly context: Context,
    private readonly owner: Owner,
    private readonly name: string | null = null,
    private readonly inPlaceOf?: { step: number; isUndone: boolean },
  ) {
    if (!inPlaceOf) return;
    context.connection.run(DROP_STEP, [owner.id, inPlaceOf.step]);
    this.#place = { step: inPlaceOf.step, part: 0 };
  }

  add(change: Change): void {
    this.#place ??= this.#begin();
    if (this.#length > PART_LENGTH) this.#writePart();
    addTo(this.#changes, change);
    for (const values of [change.before, change.after])
      for (const [column, value] of values ?? []) this.#length += column.length + value.length;
    this.#length += change.key.length;
  }

  end(): void {
    if (!this.#place) return;
    this.#writePart();
    this.context.store.report(steps);
  }

  #begin(): { step: number; part: number } {
    const { context, owner, name } = this;
    const { connection } = context;
    const [last] = connection.run<[number, number, string | null]>(LAST_DONE, [owner.id]);
    const [step = 0, part = 0, lastName] = last ?? [];
    connection.run(DROP_AFTER, [owner.id, step]);
    if (name !== null && name === lastName && connection.changes === 0) {
      this.#changes = readStep(context, owner.id, step, part);
      this.#length = this.#changes.size > 1 ? PART_LENGTH / 2 + 50 * this.#changes.size : 0;
      return { step, part };
    }
    if (!last) this.#dropOthers();
    if (step >= DEPTH) connection.run(DROP_UNTIL, [owner.id, step + 1 - DEPTH]);
    return { step: step + 1, part: 0 };
  }

  #dropOthers(): void {
    const { connection, store } = this.context;
    const { isPresent } = this.owner;
    connection.run<[string, number]>(OWNERS).forEach(([other, madeAt], at) => {
      const maySleep = at < KEPT_OWNERS && store.now - madeAt < KEPT_MS;
      if (!isPresent || !(maySleep || isPresent(other))) connection.run(DROP_AFTER, [other, 0]);
    });
  }

  #writePart(): void {
    const { connection, store } = this.context;
    const json = Array.from(this.#changes.values(), ({ table, key, before, after }): ChangeJson => [
      table,
      key,
      before ? [...before] : null,
      after ? [...after] : null,
    ]);
    const [place, isUndone] = [this.#place!, Number(this.inPlaceOf?.isUndone ?? false)];
    const fields = [this.owner.id, place.step, place.part++, isUndone, this.name, store.now];
    connection.run(WRITE, [...fields, JSON.stringify(json)]);
    this.#changes = new Map();
    this.#length = 0;
  }
}

/** The step that an undo, or a redo, would take. */
export function nextStep(
  { connection }: Context,
  owner: string,
  isRedo: boolean,
): number | undefined {
  return connection.run<[number]>(isRedo ? FIRST_UNDONE : LAST_DONE, [owner])[0]?.[0];
}

/** With one change for each row. */
export function readStep(
  { connection }: Context,
  owner: string,
  step: number,
  fromPart = 0,
): Map<string, Change> {
  const changes = new Map<string, Change>();
  const valuesOf = (entries: Entries): Values | undefined =>
    entries ? new Map(entries) : undefined;
  for (const [json] of connection.run<[string]>(READ, [owner, step, fromPart])) {
    for (const [table, key, before, after] of JSON.parse(json) as ChangeJson[])
      addTo(changes, { table, key, before: valuesOf(before), after: valuesOf(after) });
  }
  return changes;
}

function addTo(changes: Map<string, Change>, next: Change): void {
  const first = changes.get(idOf(next));
  if (!first) return void changes.set(idOf(next), next);
  const before = first.before && new Map([...(next.before ?? []), ...first.before]);
  const after = next.after && new Map([...(first.after ?? []), ...next.after]);
  changes.set(idOf(next), { ...next, before, after });
}
