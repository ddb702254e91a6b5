import { DatabaseError } from '../../src/contract/errors.js';
import { quoteIdentifier } from '../../src/contract/values/identifier.js';
import type { Connection } from '../sqlite/connection.js';
import type { TransactionStack } from '../statements/transaction-stack.js';
import type { RecordedTable } from './recorded-table.js';

/** A row that has both is refused for whichever SQLite checks first. */
export function isKeyTaken(error: unknown): boolean {
  return error instanceof DatabaseError && /_(PRIMARYKEY|UNIQUE)$/.test(error.code);
}

/** While `write` runs, an insert of a key that one of these tables has does nothing. */
export function skippingKnownKeys<T>(
  connection: Connection,
  stack: TransactionStack,
  tables: RecordedTable[],
  write: () => T,
): T {
  const run = (sql: string): unknown => stack.changeSchema(() => connection.runOnce(sql));
  tables.forEach(({ table, key }, at) => {
    const columns = key.map(({ name }) => quoteIdentifier(name));
    const isSame = columns.map((column) => `here.${column} = NEW.${column}`).join(' AND ');
    run(
      `CREATE TEMP TRIGGER ${nameOf(at)} BEFORE INSERT ON ${table.qualifiedName}
       WHEN EXISTS (SELECT 1 FROM ${table.qualifiedName} AS here WHERE ${isSame})
       BEGIN SELECT RAISE(IGNORE); END`,
    );
  });
  try {
    return write();
  } finally {
    for (const at of tables.keys()) run(`DROP TRIGGER IF EXISTS temp.${nameOf(at)}`);
  }
}

/** Without the reserved prefix, since the tracker takes those off at each change to the schema. */
function nameOf(at: number): string {
  return `"sqlitelive known key ${at}"`;
}
