import { DatabaseError } from '../../../src/contract/errors.js';
import type { DurableStorage } from '../platform.js';
import { exec } from './exec.js';

const MAY_DEFER = `SELECT name FROM sqlite_schema WHERE type = 'table' AND sql LIKE '%deferred%'`;

/** A commit that fails on a deferred key resets the object, so such keys are checked before it. */
export function checkDeferredKeys(storage: DurableStorage): void {
  if (isOn(storage, 'defer_foreign_keys')) return checkKeys(storage);
  for (const [table] of exec(storage, MAY_DEFER)) checkKeys(storage, table as string);
}

/** The platform commits several of our transactions as one, and SQLite would defer until then. */
export function stopDeferring(storage: DurableStorage): void {
  if (isOn(storage, 'defer_foreign_keys')) exec(storage, 'PRAGMA defer_foreign_keys = OFF');
}

/** Throws if a row of the table, or of any table, has no parent. */
export function checkKeys(storage: DurableStorage, table?: string): void {
  const [orphan] = table
    ? exec(storage, 'SELECT * FROM pragma_foreign_key_check(?) LIMIT 1', table)
    : exec(storage, 'SELECT * FROM pragma_foreign_key_check LIMIT 1');
  if (!orphan) return;
  const [child, , parent] = orphan as string[];
  throw new DatabaseError(
    'SQLITE_CONSTRAINT_FOREIGNKEY',
    `FOREIGN KEY constraint failed: a row of ${child} has no parent in ${parent}.`,
  );
}

export async function enforceKeys(storage: DurableStorage, shouldEnforce: boolean): Promise<void> {
  // SQLite ignores this within a transaction, and the platform keeps one open after any write.
  for (let attempt = 0; attempt < 10; attempt++) {
    exec(storage, `PRAGMA foreign_keys = ${shouldEnforce ? 'ON' : 'OFF'}`);
    if (isOn(storage, 'foreign_keys') === shouldEnforce) return;
    await storage.sync();
  }
  throw new DatabaseError(
    'INVALID_ARGUMENT',
    'Migrations cannot run within storage.transaction(). Open the database in the constructor.',
  );
}

function isOn(storage: DurableStorage, pragma: string): boolean {
  return exec(storage, `PRAGMA ${pragma}`)[0]?.[0] === 1;
}
