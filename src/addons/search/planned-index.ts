// Compares the plan of one index with what a database holds.

import { knownIndexes, type Transaction } from '../../addon-api.js';
import { DatabaseError, messageOf } from '../../contract/errors.js';
import { IS_REBUILT } from '../../contract/stored/search-index.js';
import {
  buildIndex,
  checkPlan,
  definitionOf,
  isMadeByMigration,
  type IndexPlan,
} from './build-index.js';

interface State {
  definition: string;
  /** Null when it has no triggers, and 0 when they are on another table. */
  isAttached: number | null;
  isRebuilt: number | null;
}

const STATE = `SELECT sql AS definition, ${IS_REBUILT} AS isRebuilt,
    (SELECT tbl_name = ?1 COLLATE NOCASE FROM main.sqlite_schema
     WHERE type = 'trigger' AND name = ?2 || '_insert' COLLATE NOCASE) AS isAttached
  FROM main.sqlite_schema WHERE type = 'table' AND name = ?2 COLLATE NOCASE`;

/** Builds it if that is due, and otherwise only reads. `isDeclared` says that it is in `searchIndexes`. */
export async function setUpIndex(
  tx: Transaction,
  plan: IndexPlan,
  isDeclared: boolean,
  mayWrite: boolean,
): Promise<void> {
  if (!(await isDue(tx, plan, isDeclared))) return;
  if (mayWrite) return build(tx, { ...plan, isDeclared });
  if (!isDeclared) return;
  throw new DatabaseError(
    'READ_ONLY',
    `The search index ${plan.name.toLowerCase()} must be built. Open the database without readOnly first.`,
  );
}

/**
 * For a database whose record ends before `userVersion`: warns of signs that a migration never ran. They
 * are an index that exists before its migration has run, and one whose migration has left no gap.
 */
export async function warnIfSkipped(
  tx: Transaction,
  plan: IndexPlan,
  migrations: readonly (string | object)[],
  userVersion: number,
): Promise<void> {
  const name = plan.name.toLowerCase();
  const state = await stateIn(tx, plan);
  if (!state) return;
  const at = migrations.findIndex((step) => knownIndexes.get(step as object)?.name === name);
  if (at >= userVersion) {
    console.warn(
      `react-live-sqlite: ${name} exists, though migrations[${at}] has yet to make it. If that ` +
        `has moved, one before it counts as applied and never ran: check migrations[${userVersion - 1}].`,
    );
  }
  const had = migrations.slice(0, userVersion);
  const hasGap = had.length === 0 || had.some((step) => typeof step === 'string' && !step.trim());
  if (at >= 0 || hasGap || !isMadeByMigration(plan, state.definition)) return;
  console.warn(
    `react-live-sqlite: ${name} was made by a migration, and is now in searchIndexes. If another ` +
      `has taken its place among the first ${userVersion}, that one counts as applied and never ` +
      "ran. Put '' where the index was.",
  );
}

function stateIn(tx: Transaction, { table, name }: IndexPlan): Promise<State | null> {
  return tx.queryOne<State>(STATE, [table, name]);
}

/**
 * Whether it must be built, and can be. One of `searchIndexes` must match its definition. One that
 * a migration made is left as later migrations left it, unless a rebuild of its table has stopped it.
 */
async function isDue(tx: Transaction, plan: IndexPlan, isDeclared: boolean): Promise<boolean> {
  const state = await stateIn(tx, plan);
  const isSame =
    !!state &&
    [false, true].some((isDeclared) => state.definition === definitionOf({ ...plan, isDeclared }));
  const isStale = isDeclared
    ? !isSame || !state.isAttached || state.isRebuilt
    : isSame && state.isAttached === null && state.isRebuilt;
  return Boolean(isStale) && fits(tx, plan, isDeclared);
}

async function build(tx: Transaction, plan: IndexPlan): Promise<void> {
  await buildIndex(tx, plan).catch((cause: unknown) => {
    // Only SQLite's errors are the index's own. After a handover the open tries again.
    if (!(cause as DatabaseError).code.startsWith('SQLITE_')) throw cause;
    throw new DatabaseError(
      'MIGRATION_FAILED',
      `The search index ${plan.name} could not be built. Cause: ${messageOf(cause)}`,
      { cause },
    );
  });
}

/** A table that no longer fits its index must not keep the rest of the data from opening. */
async function fits(tx: Transaction, plan: IndexPlan, isDeclared: boolean): Promise<boolean> {
  try {
    await checkPlan(tx, plan);
    return true;
  } catch (error) {
    if (!(error instanceof DatabaseError) || error.code !== 'INVALID_ARGUMENT') throw error;
    if (isDeclared) {
      console.warn(
        `react-live-sqlite: ${plan.name} of searchIndexes was not built. ${error.message}`,
      );
    }
    return false;
  }
}
