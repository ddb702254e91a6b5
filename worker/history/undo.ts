import { historyConflictError } from '../../src/contract/errors.js';
import { differences, type Values } from '../../src/contract/history/stamps.js';
import type { Context } from './context.js';
import { editOf } from './edits.js';
import { Placer } from './placing/placer.js';
import { isPlaced, type StoredRow } from './row-store.js';
import { nextStep, readStep, StepWriter, type Change, type Owner } from './steps.js';

/** Takes a step back, as a new write. What that wrote takes the step's place, so a redo is the same. */
export function revertStep(context: Context, owner: Owner, isRedo: boolean): boolean {
  const { store, recorded } = context;
  const step = nextStep(context, owner.id, isRedo);
  if (step === undefined) return false;
  const changes = inOrderOfUndoing([...readStep(context, owner.id, step).values()]);
  const reverted = new StepWriter(context, owner, null, { step, isUndone: !isRedo });
  const placer = new Placer(context, 'strict');
  for (const change of changes) {
    if (!recorded.tables.has(change.table)) continue;
    const stored = store.get(change);
    const target = targetOf(change, stored);
    const edit = target !== 'leave' && editOf(store, change, stored, target);
    if (!edit) continue;
    placer.change(stored, edit.row);
    reverted.add(edit.change);
  }
  reverted.end();
  placer.settle();
  return true;
}

/** Rows go before others take their unique values, and come back in the order of rowids that they had. */
function inOrderOfUndoing(changes: Change[]): Change[] {
  return [
    ...changes.filter(({ before }) => !before),
    ...changes.filter(({ before, after }) => before && after).reverse(),
    ...changes.filter(({ before, after }) => before && !after),
  ];
}

/** A value that has changed since is left alone, and so is a row that holds one. */
function targetOf(
  { table, before, after }: Change,
  stored: StoredRow | undefined,
): Values | undefined | 'leave' {
  if (!after) {
    if (!before || !stored?.state.cells) return before ?? 'leave';
    if (isPlaced(stored) && differences(stored.state, before).size === 0) return 'leave';
    throw historyConflictError(`another row of ${table} has taken the key of one that was deleted`);
  }
  if (!stored?.state.cells) return 'leave';
  const changedSince = differences(stored.state, after);
  if (!before) return changedSince.size > 0 ? 'leave' : undefined;
  if (!isPlaced(stored)) return 'leave';
  return new Map([...before].filter(([column]) => !changedSince.has(column)));
}
