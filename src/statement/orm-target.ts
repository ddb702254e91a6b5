import { check } from '../check.js';
import type { Database, Transaction } from '../client/database.js';

/** What an ORM runs its queries on. */
export type Target = Database | Transaction;

export function checkTarget(target: Target, caller: string): void {
  check(
    typeof target?.executeScript === 'function',
    `${caller} takes a database, from openDatabase or useDatabase, or one of its transactions.`,
  );
}
