import type { Reply } from '../../src/contract/protocol.js';
import type { ChangeCounters } from '../statements/change-counters.js';
import type { TransactionStack } from '../statements/transaction-stack.js';
import type { Storage } from '../storage/storage.js';
import { REQUEST_LOG, REQUEST_LOG_KEY } from '../tracking/reserved-names.js';
import type { Tracker } from '../tracking/tracker.js';
import { decodeReplies, encodeReplies } from './outcome-codec.js';
import type { Session } from './session.js';

export interface Outcome {
  session: Session;
  reply: Reply;
}

// WITHOUT ROWID, so that it leaves `last_insert_rowid()` alone.
const CREATE = `CREATE TABLE main.${REQUEST_LOG} (
  client TEXT NOT NULL,
  last_id INTEGER NOT NULL,
  outcomes TEXT NOT NULL,
  PRIMARY KEY (client, last_id)
) WITHOUT ROWID`;
const INSERT = `INSERT INTO main.${REQUEST_LOG} VALUES (?, ?, ?)`;
const PRUNE = `DELETE FROM main.${REQUEST_LOG} WHERE client = ? AND last_id < ?`;
const OUTCOMES = `SELECT outcomes FROM main.${REQUEST_LOG} WHERE client = ?`;
const ALL = `SELECT * FROM main.${REQUEST_LOG}`;
const CLIENTS = `SELECT DISTINCT client FROM main.${REQUEST_LOG}`;

/**
 * Commits each write's outcome together with the write, so that the next worker can tell a client
 * what became of it. An outcome is kept until its client has it, or is gone.
 */
export class RequestLog {
  /**
   * Outcomes that stored nothing, such as failures. They go in with their client's next write:
   * once that is applied, running them again would be out of order.
   */
  readonly #unwritten = new Map<string, Reply[]>();
  readonly #gone = new Set<string>();
  #dropped: string[] = [];

  constructor(
    private readonly storage: Storage,
    private readonly tracker: Tracker,
    private readonly stack: TransactionStack,
    private readonly counters: ChangeCounters,
  ) {}

  /** Adds outcomes to the open transaction, and says whether it did. One that only read gets none. */
  write(outcomes: Outcome[]): boolean {
    const { connection } = this.storage;
    if (!this.storage.isShared || !connection.hasStoredWrites) return false;
    if (!this.#exists) this.stack.changeSchema(() => connection.runOnce(CREATE));
    this.#dropped = [...this.#gone];
    this.counters.hide(() => {
      for (const client of this.#dropped) connection.run(PRUNE, [client, Infinity]);
      for (const [{ join, settledBelow }, replies] of this.#bySession(outcomes)) {
        const lastId = replies.reduce((last, { id }) => Math.max(last, id), 0);
        connection.run(PRUNE, [join.client, settledBelow]);
        connection.run(INSERT, [join.client, lastId, encodeReplies(replies)]);
      }
    });
    return true;
  }

  /** Copies the record of the database that this one is to replace, in the open transaction. */
  takeOver(old: RequestLog): void {
    const { connection } = this.storage;
    if (!this.storage.isShared) return;
    this.stack.changeSchema(() => connection.runOnce(CREATE));
    for (const row of old.#exists ? old.storage.connection.run(ALL) : [])
      connection.run(INSERT, row);
  }

  /** What `write` added has been stored. */
  confirm(outcomes: Outcome[]): void {
    for (const { session } of outcomes) this.#unwritten.delete(session.join.client);
    for (const client of this.#dropped) this.#gone.delete(client);
  }

  remember(outcomes: Outcome[]): void {
    if (!this.storage.isShared) return;
    for (const [{ join }, replies] of this.#bySession(outcomes)) {
      this.#unwritten.set(join.client, replies);
    }
  }

  /** Its rows go with the next write. */
  forget(client: string): void {
    this.#unwritten.delete(client);
    this.#gone.add(client);
  }

  outcomesOf(client: string): Reply[] {
    const rows = this.#exists ? this.storage.connection.run<[string]>(OUTCOMES, [client]) : [];
    return rows.flatMap(([text]) => decodeReplies(text)).concat(this.#unwritten.get(client) ?? []);
  }

  clients(): string[] {
    return this.#exists ? this.storage.connection.run<[string]>(CLIENTS).flat() : [];
  }

  get #exists(): boolean {
    return this.storage.isShared && this.tracker.schema.tables.has(REQUEST_LOG_KEY);
  }

  /** Each session's replies, after those of its unwritten ones that it may still ask for. */
  #bySession(outcomes: Outcome[]): Map<Session, Reply[]> {
    const bySession = new Map<Session, Reply[]>();
    for (const { session, reply } of outcomes) {
      let replies = bySession.get(session);
      if (!replies) {
        const unwritten = this.#unwritten.get(session.join.client) ?? [];
        replies = unwritten.filter(({ id }) => id >= session.settledBelow);
        bySession.set(session, replies);
      }
      replies.push(reply);
    }
    return bySession;
  }
}
