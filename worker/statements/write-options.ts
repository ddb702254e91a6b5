import { DatabaseError, outdatedError } from '../../src/contract/errors.js';
import type { SessionOptions } from '../../src/contract/protocol.js';
import type { Tracing } from './trace.js';

/** What holds for one write. */
export interface WriteOptions extends SessionOptions, Tracing {
  /** Foreign keys are off, and stay off. */
  inMigration?: boolean;
  /** Where this is set, a VACUUM in the transaction calls it, in place of being refused. */
  putOffVacuum?: () => void;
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
