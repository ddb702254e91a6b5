import type { PoolLike } from './drivers.js';

export const CHANNEL = 'sqlitelive_sync';

/** What `pg` makes a pool's connections of. It has both, though its types do not say so. */
interface Makings {
  Client: new (options: unknown) => Connection;
  options: unknown;
}

interface Connection {
  connect(): Promise<unknown>;
  query(sql: string): Promise<unknown>;
  end(): Promise<void>;
  unref?(): void;
  on(event: 'error' | 'end', listener: () => void): unknown;
  on(event: 'notification', listener: (notice: { payload?: string }) => void): unknown;
}

/**
 * A connection that listens. It is beside the pool, so that it takes no request's place, and `pool.end()`
 * does not wait for it. A pooler may accept `LISTEN` and pass nothing on, so it counts only once it has heard.
 */
export class Listener {
  /** It has heard something, and is still connected. */
  hasHeard = false;
  hasEnded = false;
  #connection: Connection | undefined;

  constructor(pool: PoolLike, onListening: () => void, onNotice: (payload: string) => void) {
    this.#connect(pool as PoolLike & Makings, onNotice).then(onListening, () => this.end());
  }

  /** Even to make a connection can fail, as when its certificate's file has gone. */
  async #connect({ Client, options }: Makings, onNotice: (payload: string) => void): Promise<void> {
    const connection = (this.#connection = new Client(options));
    connection.on('error', () => this.end());
    connection.on('end', () => this.end());
    connection.on('notification', ({ payload = '' }) => {
      this.hasHeard = !this.hasEnded;
      onNotice(payload);
    });
    await connection.connect();
    await connection.query(`LISTEN ${CHANNEL}`);
    connection.unref?.();
  }

  end(): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.hasHeard = false;
    this.#connection?.end().catch(() => {});
  }
}
