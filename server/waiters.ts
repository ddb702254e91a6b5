/** The held requests of one process or object, by space. Each knows the token of its client's last commit. */
export class Waiters {
  readonly #bySpace = new Map<string, Map<() => void, string>>();

  get spaces(): string[] {
    return [...this.#bySpace.keys()];
  }

  has(space: string): boolean {
    return this.#bySpace.has(space);
  }

  /** Resolves when it is woken, after `ms`, or on the abort. */
  wait(space: string, token: string, ms: number, signal?: AbortSignal): Promise<void> {
    if (signal?.aborted) return Promise.resolve();
    const waiting = this.#bySpace.get(space) ?? new Map<() => void, string>();
    this.#bySpace.set(space, waiting);
    return new Promise((resolve) => {
      const end = (): void => {
        if (waiting.delete(end) && waiting.size === 0) this.#bySpace.delete(space);
        clearTimeout(timer);
        signal?.removeEventListener('abort', end);
        resolve();
      };
      const timer = setTimeout(end, ms);
      signal?.addEventListener('abort', end);
      waiting.set(end, token);
    });
  }

  /**
   * Runs `read`, which gives the present token of each of these spaces, and wakes those who know another.
   * Not those who came meanwhile: theirs may be the later one.
   */
  async check(spaces: string[], read: () => Promise<Map<string, string>>): Promise<void> {
    const asked = spaces.map((space) => [space, [...(this.#bySpace.get(space) ?? [])]] as const);
    const tokens = await read();
    for (const [space, waiting] of asked)
      for (const [end, token] of waiting) if (token !== (tokens.get(space) ?? '')) end();
  }

  /** The space has had a commit with this token. */
  wake(space: string, latest: string): void {
    for (const [end, token] of this.#bySpace.get(space) ?? []) if (token !== latest) end();
  }
}
