import type { Progress } from '../contract/protocol.js';

export interface TransferOptions {
  onProgress?: (progress: Progress) => void;
  /** Stops it. An import that is stopped changes nothing. */
  signal?: AbortSignal;
}
