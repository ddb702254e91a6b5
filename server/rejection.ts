import type { SyncFailure } from '../src/contract/sync/wire.js';

/** Turns a whole request away. Unlike any other error's, its message goes to the client. */
export class Rejection extends Error {
  constructor(
    readonly status: number,
    readonly reason: SyncFailure['error'],
    message: string,
  ) {
    super(message);
  }
}
