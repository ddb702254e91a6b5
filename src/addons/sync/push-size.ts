import type { Outgoing, PushLimits } from '../../contract/sync/requests.js';
import { MAX_EDITED_ROW_BYTES } from '../../contract/sync/wire.js';

/** Under the 1 MB that proxies commonly take. */
const BATCH_BYTES = 512 * 1_024;
/** A request that is smaller has not failed for its size. */
const SMALL_BYTES = 8 * 1_024;

/** How much one request may push. Something on the way may take less than the handler does. */
export class PushSize {
  #batchBytes = BATCH_BYTES;
  #rowBytes = MAX_EDITED_ROW_BYTES;
  /** The size of a large request that has failed, until one that only pulls has got through. */
  #inDoubt = 0;

  get limits(): PushLimits {
    return { batchBytes: this.isProbing ? 0 : this.#batchBytes, rowBytes: this.#rowBytes };
  }

  get isProbing(): boolean {
    return this.#inDoubt > 0;
  }

  reset(): void {
    this.#batchBytes = BATCH_BYTES;
    this.#rowBytes = MAX_EDITED_ROW_BYTES;
  }

  /** After a status 413. Says whether the next request will be smaller. */
  shrink({ sent, rowBytes }: Outgoing): boolean {
    if (rowBytes < SMALL_BYTES) return false;
    if (sent.length === 1) this.#rowBytes = rowBytes - 1;
    this.#batchBytes = Math.min(this.#batchBytes, rowBytes / 2);
    return true;
  }

  /** A proxy may cut a request off, in place of refusing it. That looks like no network. */
  noteFailure({ rowBytes }: Outgoing): void {
    if (rowBytes >= SMALL_BYTES) this.#inDoubt = rowBytes;
  }

  noteSuccess(): void {
    if (this.isProbing) this.#batchBytes = Math.min(this.#batchBytes, this.#inDoubt / 2);
    this.#inDoubt = 0;
  }
}
