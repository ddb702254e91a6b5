import type { RawStatement } from '../sqlite/raw-statement.js';
import type { WriteSet } from './write-set.js';

/** What the tracker needs of a compiled statement. It holds for as long as the schema does. */
export interface TrackedStatement {
  raw: RawStatement;
  writeSet: WriteSet;
  /** Set for a pragma. */
  pragma?: object;
}
