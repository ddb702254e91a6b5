import type { FromSession, Join, ToSession } from '../../src/contract/protocol.js';
import type { Engine } from '../engine/engine.js';
import type { Session } from '../engine/session.js';
import { whenGone } from './life-locks.js';

export interface Port {
  post(message: FromSession): void;
  close(): void;
}

/** Gives each client at most one session, and cleans up after those that are gone. */
export class Clients {
  readonly #sessions = new Map<string, { session: Session; port: Port }>();
  readonly #watched = new Set<string>();

  constructor(
    private readonly engine: Engine,
    /** Its clients hold life locks. */
    private readonly isShared: boolean,
  ) {
    for (const client of engine.loggedClients) this.#watch(client);
  }

  /** Returns the handler of the session's messages. */
  join(join: Join, port: Port): (message: ToSession) => void {
    const { client } = join;
    this.#leave(client);
    const isCurrent = (): boolean => this.#sessions.get(client)?.session === session;
    const session = this.engine.join(join, (message) => isCurrent() && port.post(message));
    this.#sessions.set(client, { session, port });
    if (this.isShared) this.#watch(client);
    return (message) => {
      if (!isCurrent()) return;
      if (message.type === 'calls') this.engine.receive(session, message);
      else this.#leave(client);
    };
  }

  leaveAll(): void {
    for (const client of this.#sessions.keys()) this.#leave(client);
  }

  #leave(client: string): void {
    const joined = this.#sessions.get(client);
    if (!joined) return;
    this.#sessions.delete(client);
    this.engine.leave(joined.session);
    joined.port.close();
  }

  #watch(client: string): void {
    if (this.#watched.has(client)) return;
    this.#watched.add(client);
    void whenGone(client).then(() => {
      this.#watched.delete(client);
      this.#leave(client);
      this.engine.forget(client);
    });
  }
}
