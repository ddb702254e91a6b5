// What holds for one write, and the statements that it may not run.

import { DatabaseError, outdatedError } from '../../src/contract/errors.js';
import type { SessionOptions } from '../../src/contract/protocol.js';
import type { Connection } from '../sqlite/connection.js';
import { HISTORY_KEYS, REQUEST_LOG, REQUEST_LOG_KEY } from '../tracking/reserved-names.js';
import type { Tracker } from '../tracking/tracker.js';
import type { Compiled } from './compile.js';
import { checkPragma } from './pragmas.js';
import type { Tracing } from './trace.js';

const PAGE_TABLE = 'sqlite_dbpage';

export interface WriteOptions extends SessionOptions, Tracing {
  /** Foreign keys are off, and stay off. */
  inMigration?: boolean;
  /** Where this is set, a VACUUM in the transaction calls it, in place of being refused. */
  putOffVacuum?: () => void;
  /** A `SchemaKeeper` makes it, so it has none itself. */
  isOwn?: boolean;
  /** The schema is newer than the client's code. */
  isOutdated?: boolean;
}

export function checkWritable(options: WriteOptions, sql?: string): void {
  if (options.isOutdated) throw outdatedError(sql);
  if (!options.readOnly) return;
  throw new DatabaseError(
    'READ_ONLY',
    'This client was opened with readOnly, and this call writes. Use one opened without it.',
    { sql },
  );
}

export function checkAllowed(
  { connection, tracker }: { connection: Connection; tracker: Tracker },
  { kind, raw: { sql }, pragma, writeSet }: Compiled,
  options: WriteOptions,
): void {
  if (kind === 'read') return;
  const refuse = (why: string): never => {
    throw new DatabaseError('STATEMENT_REFUSED', why, { sql });
  };
  if (kind === 'control') {
    refuse(
      'A transaction belongs to its callback, so BEGIN, COMMIT, ROLLBACK and savepoints cannot ' +
        'be run alone. Use db.transaction, and tx.transaction to nest.',
    );
  }
  if (kind === 'vacuum' && options.putOffVacuum && connection.inTransaction) return;
  checkWritable(options, sql);
  if (pragma) checkPragma(pragma, sql, options.inMigration);
  for (const key of writeSet.tables.keys()) {
    if (key === REQUEST_LOG_KEY)
      refuse(`${REQUEST_LOG} is what keeps a write from being applied twice. Leave it out.`);
    if (HISTORY_KEYS.includes(key)) {
      refuse(
        "Only db.history changes history's own tables. Leave out those whose names begin with sqlitelive_.",
      );
    }
    if (kind !== 'write') continue;
    // It has that name by itself, and any other through `CREATE VIRTUAL TABLE`.
    const table = tracker.schema.tables.get(key);
    if (table ? table.module?.name === PAGE_TABLE : key.endsWith(`.${PAGE_TABLE}`)) {
      refuse(
        'Writing to sqlite_dbpage would change tables unseen by their live queries. Write to the ' +
          'tables, or replace the whole file with db.import.',
      );
    }
  }
  if (kind === 'vacuum' && connection.inTransaction)
    refuse('VACUUM cannot run in a transaction, script or batch. Run it alone, with db.execute.');
  if (pragma?.name === 'wal_checkpoint' && connection.inTransaction) {
    refuse(
      'PRAGMA wal_checkpoint cannot run in a transaction, script, batch or migration. Run it alone, with db.execute.',
    );
  }
}
