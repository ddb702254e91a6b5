import type { KnownIndex, Transaction } from '../../addon-api.js';
import { DatabaseError } from '../../contract/errors.js';
import { IS_REBUILT } from '../../contract/stored/search-index.js';
import { buildIndex, checkPlan, definitionOf, type IndexPlan } from './build-index.js';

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

/** Compares a plan with what a database holds. */
export function plannedIndex(plan: IndexPlan): KnownIndex {
  const definition = definitionOf(plan);
  const stateIn = (tx: Transaction): Promise<State | null> =>
    tx.queryOne<State>(STATE, [plan.table, plan.name]);
  return {
    name: plan.name.toLowerCase(),
    definition: `${definition} ${plan.table}`,
    exists: async (tx) => (await stateIn(tx)) !== null,
    async isDue(tx, isDeclared) {
      const state = await stateIn(tx);
      const isSame = state?.definition === definition;
      const isDue = isDeclared
        ? !isSame || !state.isAttached || state.isRebuilt
        : isSame && state.isAttached === null && state.isRebuilt;
      return Boolean(isDue) && fits(tx, plan, isDeclared);
    },
    build: (tx) => buildIndex(tx, plan),
  };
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
