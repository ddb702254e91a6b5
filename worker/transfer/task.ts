import type { Progress } from '../../src/contract/protocol.js';

/** A call that takes long. It has the database to itself, and lets messages in as it goes. */
export interface Task {
  /** Tells the client how far it is. Throws `ABORTED` if the client no longer wants it. */
  report(progress: Progress): Promise<void>;
}
