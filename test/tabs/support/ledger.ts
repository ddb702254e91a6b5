import type { Page } from 'playwright';
import { expect } from 'vitest';

export const LEDGER_SCHEMA = `
  CREATE TABLE log (id INTEGER PRIMARY KEY, writer TEXT, n INTEGER);
  CREATE TABLE counter (n INTEGER); INSERT INTO counter VALUES (0);
  CREATE TRIGGER counting AFTER INSERT ON log BEGIN UPDATE counter SET n = n + 1; END`;

/** Starts writers in tabs, keeps what they were told, and holds the database to it. */
export class Ledger {
  readonly acknowledged: string[] = [];
  readonly #rolledBack: string[] = [];
  readonly #problems: string[] = [];
  #writers = 0;

  constructor(private readonly seed: number) {}

  async startWriter(page: Page) {
    page.removeAllListeners('console').on('console', (message) => {
      const { kind, name, detail } = JSON.parse(message.text());
      const list = { acknowledged: this.acknowledged, rolledBack: this.#rolledBack }[
        kind as string
      ];
      (list ?? this.#problems).push(`${name} ${detail}`);
    });
    const number = ++this.#writers;
    await page.evaluate(([name, seed]) => startWriting(name, seed), [
      `w${number}`,
      this.seed + number,
    ] as const);
  }

  /** Waits until some more writes have been acknowledged. */
  async progress(count: number) {
    const goal = this.acknowledged.length + count;
    await expect.poll(() => this.acknowledged.length, { interval: 5 }).toBeGreaterThanOrEqual(goal);
  }

  async check(page: Page) {
    const { log, totals } = await page.evaluate(async () => ({
      log: await db.query<{ writer: string; n: number }>('SELECT writer, n FROM log ORDER BY id'),
      totals: await db.queryOne('SELECT * FROM counter, pragma_integrity_check'),
    }));
    const stored = new Set(log.map(({ writer, n }) => `${writer} ${n}`));
    const last = new Map<string, number>();
    const doubledOrOutOfOrder = log.filter(({ writer, n }) => {
      const isWrong = n <= (last.get(writer) ?? -1);
      last.set(writer, n);
      return isWrong;
    });
    expect({
      problems: this.#problems,
      missing: this.acknowledged.filter((write) => !stored.has(write)),
      notRolledBack: this.#rolledBack.filter((write) => stored.has(write)),
      doubledOrOutOfOrder,
    }).toEqual({ problems: [], missing: [], notRolledBack: [], doubledOrOutOfOrder: [] });
    expect(totals).toEqual({ n: log.length, integrity_check: 'ok' });
  }
}
