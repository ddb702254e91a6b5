// What the page that syncs asks of the worker. Messages cross as text, which the page never parses.

/** What a request was made from. Its reply counts only while the database is still there. */
export interface Standing {
  space: string | null;
  cursor: string | null;
}

export interface PushLimits {
  /** For all its rows together, though a larger one goes alone. With 0, it only pulls. */
  batchBytes: number;
  /** A row that is larger is not sent. */
  rowBytes: number;
}

export interface Outgoing extends Standing {
  body: string;
  holds: boolean;
  /** The `seq` of each row in the body. */
  sent: number[];
  rowBytes: number;
  /** How many rows are pending, with those in the body. */
  due: number;
}

export interface Applied {
  /** Of the rows in the reply. */
  received: number;
  /** At most how many rows are still to be pulled. */
  remaining: number;
  /** How many are still to be pushed. */
  due: number;
  /** None of the rows that were sent has to be sent again as it is. */
  hasTakenAll: boolean;
  isRestart: boolean;
}

export type SyncAction =
  /** Makes the next request. With `retries`, what was refused or did not fit has another try. */
  | ({ action: 'prepare'; mayHold: boolean; retries: boolean } & PushLimits)
  | ({ action: 'apply'; request: string; reply: string; sent: number[] } & Standing);
