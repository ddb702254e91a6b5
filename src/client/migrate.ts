import { DatabaseError, messageOf } from '../contract/errors.js';
import type { Request, Result, Welcome } from '../contract/protocol.js';
import type { Transaction } from './database.js';
import { indexesOf } from './known-indexes.js';
import { checkOrder, markOf, movedError, resetAdvice, warnOfEdits } from './migration-marks.js';
import type { Migration, Settings } from './options.js';
import { DEFAULT_IDLE_MS, type Transactions } from './transaction.js';

/** Thrown to roll back a migration that another client has applied meanwhile. */
const APPLIED_ELSEWHERE = new Error();
const CUT_OFF = /^(LEADER_CHANGED|LEADER_UNRESPONSIVE|OUTCOME_UNKNOWN)$/;
const MAX_ATTEMPTS = 5;

type SetUp = Omit<Request<'begin'>, 'type' | 'timeoutMs'>;
type Work = (tx: Transaction, begun: Result<'begin'>) => unknown;
type Run = (setUp: SetUp, work: Work) => Promise<void>;

/** Applies the migrations that the database has not had, each in a commit, and then builds its indexes. */
export async function migrate(
  transactions: Transactions,
  settings: Settings,
  welcome: Welcome,
): Promise<void> {
  const run: Run = (setUp, work) => runSetUp(transactions, { type: 'begin', ...setUp }, work);
  const { migrations } = settings;
  const mayWrite = !settings.readOnly || welcome.isEmpty;
  if (migrations) await applyMissing(run, migrations, settings, welcome, mayWrite);
  await indexesOf(settings)?.setUp((work) => run({ buildsIndexes: true }, work), mayWrite);
}

async function applyMissing(
  run: Run,
  migrations: readonly Migration[],
  settings: Settings,
  { userVersion, applied }: Welcome,
  mayWrite: boolean,
): Promise<void> {
  const indexes = indexesOf(settings);
  if (userVersion > migrations.length || userVersion < 0) {
    const gap = indexes?.adviceOnEnd(applied, userVersion);
    if (gap) throw movedError(gap);
    throw new DatabaseError(
      'DATABASE_TOO_NEW',
      `The database has had ${userVersion} migrations, and this code ` +
        `knows ${migrations.length}. It was left untouched. Reload to get the newer code.${resetAdvice(settings)}`,
    );
  }
  const marks = migrations.map(markOf);
  checkOrder(marks, settings, applied);
  warnOfEdits(marks, settings, applied);
  if (userVersion === migrations.length) {
    // An older database adopts the list. One that cannot, as on a full disk, must open all the same.
    if (mayWrite && applied && applied.length < userVersion)
      await run({ marks }, (tx, begun) =>
        indexes?.warnOfSkipped(tx, { ...begun, userVersion }),
      ).catch(() => {});
    return;
  }
  if (!mayWrite) {
    throw new DatabaseError(
      'READ_ONLY',
      'The database needs migrations. Open it without readOnly first.',
    );
  }
  for (let index = userVersion; index < migrations.length; index++) {
    let latest: string[] | undefined;
    try {
      await run({ migration: index + 1, marks }, async (tx, begun) => {
        // Another client may have come first, and with another list.
        latest = begun.applied;
        if (begun.userVersion! > index) throw APPLIED_ELSEWHERE;
        if (index === userVersion) await indexes?.warnOfSkipped(tx, begun);
        await runMigration(tx, migrations[index]!);
      });
    } catch (cause) {
      if (cause !== APPLIED_ELSEWHERE) throw migrationError(index, cause);
      checkOrder(marks, settings, latest);
    }
  }
}

/** What the request for an import must say, for `migrateFile`. */
export function setUpOfFile(settings: Settings): SetUp {
  return { marks: settings.migrations?.map(markOf), buildsIndexes: !!indexesOf(settings) };
}

/** Does to a staged file what an open would, in the transaction of its import. */
export async function migrateFile(
  tx: Transaction,
  settings: Settings,
  begun: Result<'import'>,
): Promise<void> {
  const { migrations = [] } = settings;
  const { userVersion = 0, applied } = begun;
  const indexes = indexesOf(settings);
  const marks = migrations.map(markOf);
  checkOrder(marks, settings, applied, '');
  warnOfEdits(marks, settings, applied, '');
  await indexes?.warnOfSkipped(tx, begun);
  for (let index = Math.max(userVersion, 0); index < migrations.length; index++) {
    try {
      await runMigration(tx, migrations[index]!);
    } catch (cause) {
      throw migrationError(index, cause, ` Check the file's user_version: it is ${userVersion}.`);
    }
  }
  await indexes?.build(tx, true);
}

export function migrationError(index: number, cause: unknown, note = ''): DatabaseError {
  return new DatabaseError(
    'MIGRATION_FAILED',
    `Migration ${index + 1} (migrations[${index}]) failed, and was rolled back.${note} Cause: ${messageOf(cause)}`,
    { cause, sql: cause instanceof DatabaseError ? cause.sql : undefined },
  );
}

async function runMigration(tx: Transaction, step: Migration): Promise<void> {
  await (typeof step === 'string' ? tx.executeScript(step) : step(tx));
}

/** Runs a transaction of the open. After a handover, `work` must find out whether it was applied. */
export async function runSetUp(
  transactions: Transactions,
  request: Omit<Request<'begin'>, 'timeoutMs'> | Omit<Request<'import'>, 'timeoutMs'>,
  work: Work,
): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      await transactions.run({ ...request, timeoutMs: DEFAULT_IDLE_MS }, { isSetUp: true }, work);
      return;
    } catch (error) {
      const wasCutOff = error instanceof DatabaseError && CUT_OFF.test(error.code);
      if (!wasCutOff || attempt === MAX_ATTEMPTS) throw error;
    }
  }
}
