import type { Target, Transaction } from '../../addon-api.js';

/** A transaction that is ended by a call, as Kysely wants, and not by its callback's return. */
export interface HeldTransaction {
  readonly tx: Transaction;
  /** Rejects unless the work was committed, however often it is called. */
  commit(): Promise<void>;
  /** Never rejects: a transaction that cannot be rolled back is gone already. */
  rollBack(): Promise<void>;
}

const ROLLED_BACK = /* @__PURE__ */ new Error('The transaction was rolled back.');

/** Begins a transaction, which is nested if `parent` is one. */
export function holdTransaction(parent: Target): Promise<HeldTransaction> {
  return new Promise((begun, failed) => {
    const outcome: Promise<void> = parent.transaction(
      (tx) =>
        new Promise<void>((finish, abandon) =>
          begun({
            tx,
            commit() {
              finish();
              return outcome;
            },
            rollBack() {
              abandon(ROLLED_BACK);
              return outcome.catch(() => {});
            },
          }),
        ),
    );
    // Once it has begun, its loss is told by the next query and by `commit`.
    outcome.catch(failed);
  });
}
