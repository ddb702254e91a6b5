// What we use of Cloudflare's objects. Its own types fit these, so the package needs none of them.

/** A Durable Object's `ctx.storage`. */
export interface DurableStorage {
  readonly sql: {
    exec(
      query: string,
      ...bindings: unknown[]
    ): { readonly columnNames: string[]; raw(): Iterable<unknown[]> };
  };
  transaction<T>(work: () => Promise<T>): Promise<T>;
  transactionSync<T>(work: () => T): T;
  sync(): Promise<void>;
}

/** The binding of a Durable Object class, such as `env.SPACES`. */
export interface DurableNamespace {
  idFromName(name: string): unknown;
  get(id: unknown): {
    fetch(
      url: string,
      init: { method: string; body: string; signal?: AbortSignal },
    ): Promise<Response>;
  };
}
