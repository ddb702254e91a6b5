// Writes the rows, and finds the line of one that the table refuses.

import type { Transaction } from '../../../addon-api.js';
import { DatabaseError } from '../../../contract/errors.js';
import { quoteIdentifier } from '../../../contract/values/identifier.js';
import type { SqlValue } from '../../../contract/values/value.js';
import { invalidLine } from '../invalid-file.js';
import type { Batch } from '../read/rows.js';
import { Unfit } from './convert.js';
import type { Target } from './plan.js';

const EMPTY_IS_NULL =
  ". An empty field is NULL. To store empty text instead, give its header 'text' in the types option.";

export async function createTable(
  tx: Transaction,
  table: string,
  targets: Target[],
): Promise<void> {
  const columns = targets.map(({ column }) =>
    `${quoteIdentifier(column.name)} ${column.type}`.trim(),
  );
  await tx.execute(`CREATE TABLE ${quoteIdentifier(table)} (${columns.join(', ')})`);
}

/** Resolves with the number of rows. */
export async function insertRows(
  tx: Transaction,
  table: string,
  targets: Target[],
  batches: AsyncIterable<Batch>,
): Promise<number> {
  const names = targets.map(({ column }) => quoteIdentifier(column.name));
  const values = targets.map(({ column }) =>
    column.isRequired && column.default ? `coalesce(?, ${column.default})` : '?',
  );
  const sql = `INSERT INTO ${quoteIdentifier(table)} (${names.join(', ')}) VALUES (${values.join(', ')})`;

  let count = 0;
  // The worker inserts one batch while the page parses the next.
  let inserting: Promise<void> | undefined;
  for await (const batch of batches) {
    const rows = convertRows(batch, targets);
    await inserting;
    inserting = insertBatch(tx, sql, rows, batch);
    // Its failure is told when it is awaited.
    inserting.catch(() => {});
    count += rows.length;
  }
  await inserting;
  return count;
}

function convertRows(batch: Batch, targets: Target[]): SqlValue[][] {
  return batch.rows.map((fields, row) =>
    targets.map(({ position, header, convert }) => {
      try {
        return convert(fields[position]!);
      } catch (error) {
        if (!(error instanceof Unfit)) throw error;
        throw invalidLine(batch.lineOf(row), `the column "${header}" ${error.message}`);
      }
    }),
  );
}

async function insertBatch(
  tx: Transaction,
  sql: string,
  rows: SqlValue[][],
  batch: Batch,
): Promise<void> {
  try {
    await tx.executeMany(sql, rows);
  } catch (error) {
    if (!isAboutRow(error)) throw error;
    // A failed call undoes only itself, so halving finds the first row that fails.
    let failure = error;
    let start = 0;
    let end = rows.length;
    while (end - start > 1) {
      const middle = (start + end) >> 1;
      try {
        await tx.executeMany(sql, rows.slice(start, middle));
        start = middle;
      } catch (narrower) {
        // ON CONFLICT ROLLBACK has ended the transaction, and with it the search.
        if (!isAboutRow(narrower) || !(await isOpen(tx))) break;
        failure = narrower;
        end = middle;
      }
    }
    const [first, last] = [batch.lineOf(start), batch.lineOf(end - 1)];
    const place = first === last ? `line ${first}` : `one of lines ${first} to ${last}`;
    const hint = failure.code === 'SQLITE_CONSTRAINT_NOTNULL' ? EMPTY_IS_NULL : '';
    const message = `The table refused ${place} of the CSV file: ${failure.message}${hint}`;
    throw new DatabaseError(failure.code, message, { sql, cause: failure });
  }
}

function isAboutRow(error: unknown): error is DatabaseError {
  return error instanceof DatabaseError && /^SQLITE_(?:CONSTRAINT|MISMATCH)/.test(error.code);
}

function isOpen(tx: Transaction): Promise<boolean> {
  return tx.query('SELECT 1').then(
    () => true,
    () => false,
  );
}
