import { DatabaseError, toWireError } from '../../src/contract/errors.js';
import { isWrite, type Request } from '../../src/contract/protocol.js';
import { MAX_TIMER_MS } from '../../src/contract/values/limits.js';
import { removeDroppedIndexes } from '../search/keep-indexes.js';
import type { WriteOptions } from '../statements/write-options.js';
import { commit, prepareToWrite, rollBack } from './commit.js';
import { stepOptionsOf } from './history-calls.js';
import { JobQueue } from './job-queue.js';
import { readRecord, writeRecord } from './migration-record.js';
import type { Parts } from './parts.js';
import { answerQuery } from './reads.js';
import { attempt, failure, type Job, type Session } from './session.js';
import { vacuumAfterMigration } from './vacuum-after.js';

/** For a transaction that does more than commit to its own connection. */
export interface Ending {
  /** Called before its own commit, and within the transaction. */
  committing(): void;
  /** Called after it. If this throws a `DatabaseError`, nothing was stored. */
  committed(): Promise<void>;
  rolledBack(): void;
}

/** A transaction that a client's callback drives. It has the connection to itself until it ends. */
export class OpenTransaction {
  /** Its own calls, which pass everything else that is waiting. */
  readonly queue = new JobQueue();
  readonly session: Session;
  readonly id: number;
  isOpen = true;
  readonly #options: WriteOptions;
  /** The record of migrations as this began, if it is to add to it. */
  readonly #applied: string[] | undefined;
  #idleTimer: ReturnType<typeof setTimeout> | undefined;
  #owesVacuum = false;
  #reasonToEnd: DatabaseError | undefined;

  constructor(
    private readonly parts: Parts,
    { session, id }: Job,
    private readonly request: Omit<Request<'begin'>, 'type'>,
    /** Asks the engine to call `advance`. */
    private readonly wake: () => void,
    private readonly ending?: Ending,
  ) {
    this.session = session;
    this.id = id;
    const inMigration = request.migration !== undefined;
    this.#options =
      inMigration || request.buildsIndexes
        ? { ...session.options, inMigration, readOnly: false, statementTimeoutMs: Infinity }
        : session.options;
    if (inMigration) this.#options.putOffVacuum = (): void => void (this.#owesVacuum = true);
    prepareToWrite(parts, session.options.durability);
    parts.stack.begin();
    parts.history.beginWrite();
    if (this.#options.inMigration) {
      parts.stack.changeSchema(() => parts.connection.enforceForeignKeys(false));
    }
    // Another client may have applied this migration while the call waited.
    const userVersion =
      inMigration || request.buildsIndexes || ending ? parts.connection.userVersion : undefined;
    this.#applied = request.marks && readRecord(parts.connection);
    session.reply({ id, value: { transaction: id, userVersion, applied: this.#applied } });
    this.#awaitNextCall();
  }

  get hasWork(): boolean {
    return this.#reasonToEnd !== undefined || this.queue.peek() !== undefined;
  }

  /** Has the next `advance` roll it back. */
  end(reason: DatabaseError): void {
    this.#reasonToEnd ??= reason;
    this.wake();
  }

  /** Runs its next call. */
  async advance(): Promise<void> {
    clearTimeout(this.#idleTimer);
    if (this.#reasonToEnd) return this.#abandon(this.#reasonToEnd);
    const { id, request } = this.queue.take()!;
    if (request.type === 'commit') return this.#commit(id);
    if (request.type === 'rollback') {
      this.#rollBack();
      return this.session.reply({ id });
    }
    const reply = attempt(id, () => this.#run(request));
    this.session.reply(reply);
    if (this.parts.connection.inTransaction) return this.#awaitNextCall();
    this.#abandon(
      new DatabaseError(
        'TRANSACTION_CLOSED',
        `SQLite rolled the whole transaction back after an error: ${reply.error?.message}`,
        { sql: reply.error?.sql },
      ),
    );
  }

  #run(request: Request): unknown {
    const { stack, writer } = this.parts;
    if (isWrite(request)) {
      const write = (): unknown => writer.apply(request, this.#options);
      return this.#options.inMigration ? this.parts.history.migrate(write) : write();
    }
    if (request.type === 'query') return answerQuery(this.parts, request, this.#options);
    if (request.type === 'beginNested') return stack.savepoint();
    if (request.type === 'commitNested') return stack.releaseTo(stack.depth - 1);
    return stack.rollBackTo(stack.depth - 1);
  }

  async #commit(id: number): Promise<void> {
    const prepared = attempt(id, () => {
      this.#finishMigration();
      this.#recordHistory();
      if (this.#applied) writeRecord(this.parts, this.#applied, this.request.marks!);
    });
    if (prepared.error) {
      this.#rollBack();
      return this.session.reply(prepared);
    }
    this.#close();
    const { session, parts, request, ending } = this;
    const outcomes = [{ session, reply: { id } }];
    try {
      ending?.committing();
      await commit(parts, outcomes);
      if (this.#owesVacuum) await vacuumAfterMigration(parts, this.#options);
      await ending?.committed();
    } catch (error) {
      session.reply(failure(id, error));
      return ending?.rolledBack();
    }
    for (const other of parts.sessions) other.noteVersion(request.migration ?? 0);
    session.reply({ id });
  }

  #finishMigration(): void {
    const { migration } = this.request;
    if (migration === undefined) return;
    // Until the last, a later migration may drop them itself.
    if (migration === this.session.options.migrations)
      removeDroppedIndexes(this.parts, this.#options);
    const { connection } = this.parts;
    const [violation] = connection.runOnce<[string, string]>(
      'SELECT "table", parent FROM pragma_foreign_key_check LIMIT 1',
    );
    if (violation) {
      throw new DatabaseError(
        'SQLITE_CONSTRAINT_FOREIGNKEY',
        `FOREIGN KEY constraint failed: a row of ${violation[0]} has no parent in ${violation[1]}.`,
      );
    }
    connection.runOnce(`PRAGMA user_version = ${migration}`);
  }

  #recordHistory(): void {
    const { parts, session } = this;
    const { migration, undo, marks, buildsIndexes } = this.request;
    if (migration !== undefined)
      return parts.history.endMigration(migration, migration === session.options.migrations);
    const isSetUp = marks ?? buildsIndexes ?? this.ending;
    parts.history.endWrite(
      isSetUp ? undefined : stepOptionsOf(parts, session, undo),
      isSetUp ? undefined : session.options.history,
    );
  }

  #abandon(reason: DatabaseError): void {
    this.#rollBack();
    this.session.outbox.rolledBack = { transaction: this.id, error: toWireError(reason) };
  }

  #rollBack(): void {
    this.#close();
    rollBack(this.parts);
    this.ending?.rolledBack();
  }

  #close(): void {
    this.isOpen = false;
    if (!this.#options.inMigration) return;
    this.parts.connection.enforceForeignKeys(true);
    this.parts.stack.forgetSchema();
  }

  #awaitNextCall(): void {
    const { timeoutMs } = this.request;
    if (timeoutMs > MAX_TIMER_MS) return;
    this.#idleTimer = setTimeout(() => this.end(idleError(timeoutMs)), timeoutMs);
  }
}

function idleError(timeoutMs: number): DatabaseError {
  return new DatabaseError(
    'TRANSACTION_TIMEOUT',
    `The transaction sat idle for ${timeoutMs} ms and was rolled back. The usual cause is awaiting ` +
      'db instead of tx inside it (or the outer tx inside a nested one), which waits for the ' +
      'transaction to end. Do slow work such as fetch before it starts, or raise timeoutMs.',
  );
}
