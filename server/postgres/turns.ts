import { atMost } from './at-most.js';

/** The write before may be on a dead connection, whose lock PostgreSQL has ended by then. */
const LONGEST_WAIT_MS = 30_000;

/**
 * The writes of one space wait for each other here. At the space's lock, each would hold a connection,
 * and other spaces could be left with none. It is still that lock which keeps writes apart.
 */
export class Turns {
  readonly #lastBySpace = new Map<string, Promise<unknown>>();

  async take<T>(space: string, write: () => Promise<T>): Promise<T> {
    const before = this.#lastBySpace.get(space);
    const turn = before ? atMost(LONGEST_WAIT_MS, before).then(write) : write();
    this.#lastBySpace.set(space, turn);
    try {
      return await turn;
    } finally {
      if (this.#lastBySpace.get(space) === turn) this.#lastBySpace.delete(space);
    }
  }
}
