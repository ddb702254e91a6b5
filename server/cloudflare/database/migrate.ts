import { DatabaseError, messageOf } from '../../../src/contract/errors.js';
import { hexOf } from '../../../src/contract/values/hex.js';
import type { DurableStorage } from '../platform.js';
import { exec } from './exec.js';
import { checkKeys, enforceKeys } from './foreign-keys.js';
import { DEFAULT_IDLE_MS, runTransaction } from './transaction.js';
import type { Migration } from './types.js';

/** Has a row for each applied migration, since the platform refuses `user_version`. */
const RECORD = 'sqlitelive_migrations';

/** A bundler rewrites a function's text, so nothing tells one from another. */
const FUNCTION = 'function';

/** Applies the migrations that the object has not had, each in a commit. */
export async function migrate(storage: DurableStorage, migrations: Migration[]): Promise<void> {
  const marks = await Promise.all(migrations.map(markOf));
  const applied = appliedMarks(storage);
  compare(marks, applied);
  if (applied.length === migrations.length) return;

  // So that a table can be rebuilt without cascading.
  await enforceKeys(storage, false);
  try {
    for (let index = applied.length; index < migrations.length; index++)
      await apply(storage, migrations[index]!, index, marks[index]!);
  } finally {
    await enforceKeys(storage, true);
  }
}

async function apply(
  storage: DurableStorage,
  step: Migration,
  index: number,
  mark: string,
): Promise<void> {
  try {
    await runTransaction(
      storage,
      typeof step === 'string' ? (tx) => tx.executeScript(step) : step,
      {
        timeoutMs: DEFAULT_IDLE_MS,
        isMigration: true,
        beforeCommit() {
          checkKeys(storage);
          exec(storage, `CREATE TABLE IF NOT EXISTS ${RECORD} (id INTEGER PRIMARY KEY, mark TEXT)`);
          exec(storage, `INSERT INTO ${RECORD} VALUES (?, ?)`, index + 1, mark);
        },
      },
    );
  } catch (cause) {
    throw new DatabaseError(
      'MIGRATION_FAILED',
      `Migration ${index + 1} (migrations[${index}]) failed, and was rolled back. Cause: ${messageOf(cause)}`,
      { cause, sql: cause instanceof DatabaseError ? cause.sql : undefined },
    );
  }
}

function appliedMarks(storage: DurableStorage): string[] {
  if (exec(storage, 'SELECT 1 FROM sqlite_schema WHERE name = ?', RECORD).length === 0) return [];
  return exec(storage, `SELECT mark FROM ${RECORD} ORDER BY id`).flat() as string[];
}

/** Marks are stored, so they must never change. */
async function markOf(step: Migration): Promise<string> {
  if (typeof step !== 'string') return FUNCTION;
  // Checkouts and editors differ in their line ends, and in a last one.
  const text = new TextEncoder().encode(step.replace(/\r\n?/g, '\n').trim());
  return hexOf(new Uint8Array(await crypto.subtle.digest('SHA-256', text)));
}

function compare(marks: string[], applied: string[]): void {
  if (applied.length > marks.length) {
    throw new DatabaseError(
      'DATABASE_TOO_NEW',
      `The database has had ${applied.length} migrations, and this code knows ${marks.length}. ` +
        'It was left untouched. Deploy the newer code.',
    );
  }
  const changed = [...applied.keys()].filter((at) => applied[at] !== marks[at]);
  for (const from of changed) {
    // A repeat that is where it was accounts for itself.
    const to = marks.findIndex((mark, at) => mark === applied[from] && mark !== applied[at]);
    if (to < 0 || applied[from] === FUNCTION) continue;
    throw new DatabaseError(
      'MIGRATION_FAILED',
      'The database was left untouched, because a migration has moved: it was applied as ' +
        `migrations[${from}], and is now migrations[${to}]. Put it back, and add a new migration ` +
        'at the end instead.',
    );
  }
  if (changed.length === 0) return;
  console.warn(
    `react-live-sqlite: ${changed.map((at) => `migrations[${at}]`).join(', ')} changed after being ` +
      'applied, and will not run again. Undo the edit, and add a new migration at the end instead.',
  );
}
