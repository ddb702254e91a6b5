import { exchange } from '../exchange.js';
import { NO_COMMIT, type Offer, type Outcome } from '../store.js';
import { Waiters } from '../waiters.js';
import { openDurableDatabase } from './database/open-durable-database.js';
import type { DurableDatabase } from './database/types.js';
import type { DurableStorage } from './platform.js';
import { isMissingTable, SCHEMA } from './schema.js';
import { ANSWER_HEADER, spaceUrl, type SpaceCall } from './space-calls.js';
import { spaceTables } from './space-tables.js';

/** `Waiters` serves several spaces, and an object has only the one. */
const THIS_SPACE = '';

/** The Durable Object that holds one space. Export it from your Worker, or a class that extends it. */
export class SyncSpace {
  /** The object's database. The view `sqlitelive_synced` has the rows, to read. */
  protected readonly db: DurableDatabase;
  readonly #url: string;
  readonly #waiters = new Waiters();

  constructor(ctx: { readonly storage: DurableStorage }, env?: unknown);
  constructor({ storage, id = '' }: { readonly storage: DurableStorage; id?: unknown }) {
    this.#url = spaceUrl(id);
    this.db = openDurableDatabase(storage);
    // At once, so that a subclass finds the view however it reads.
    storage.sql.exec(SCHEMA);
  }

  /** Answers `durableObjectStore`, and any other request with 404. */
  async fetch(request: Request): Promise<Response> {
    if (!request.url.startsWith(this.#url)) return new Response(null, { status: 404 });
    const call = (await request.json()) as SpaceCall;
    const answer = await (call.action === 'wait'
      ? this.#wait(call.token, call.ms, request.signal)
      : this.#exchange(call.offer));
    return Response.json(answer ?? null, { headers: { [ANSWER_HEADER]: '1' } });
  }

  async #exchange(offer: Offer): Promise<Outcome> {
    const run = (): Promise<Outcome> =>
      this.db.transaction((tx) => exchange(spaceTables(tx), offer), { timeoutMs: Infinity });
    const outcome = await run().catch(async (error) => {
      // `storage.deleteAll()` resets a space that is running.
      if (!isMissingTable(error)) throw error;
      await this.db.executeScript(SCHEMA);
      return run();
    });
    this.#waiters.wake(THIS_SPACE, outcome.cursor.token);
    return outcome;
  }

  async #wait(token: string, ms: number, signal: AbortSignal): Promise<void> {
    const woken = this.#waiters.wait(THIS_SPACE, token, ms, signal);
    // A commit may have come since the token was read.
    await this.#waiters.check([THIS_SPACE], async () => {
      const { head } = await spaceTables(this.db).head(NO_COMMIT);
      return new Map([[THIS_SPACE, head.token]]);
    });
    await woken;
  }
}
