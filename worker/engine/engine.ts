import { abortedError, DatabaseError } from '../../src/contract/errors.js';
import {
  isWrite,
  type Calls,
  type FromSession,
  type Join,
  type Request,
} from '../../src/contract/protocol.js';
import type { MainStorage } from '../storage/storage.js';
import { exportDatabase } from '../transfer/export/export-database.js';
import { rollBack } from './commit.js';
import { commitGroup } from './group-commit.js';
import { answerExportDelta, changeHistory } from './history-calls.js';
import { JobQueue } from './job-queue.js';
import { nextTask } from './next-task.js';
import { openImport } from './open-import.js';
import { OpenTransaction } from './open-transaction.js';
import { createParts, type EngineSettings, type Parts } from './parts.js';
import { answerRead } from './reads.js';
import { RunningTask } from './running-task.js';
import { attempt, failure, Session, type Job } from './session.js';
import { unsubscribe } from './subscriptions.js';
import { answerSync } from './sync-calls.js';

/** How long triggers outlive their last observer, so that a remount does not make them again. */
const TRIGGER_LINGER_MS = 2_000;
/** How long reads run on, before their replies are sent and new messages are let in. */
const SLICE_MS = 16;
const MAX_LISTENING_TURNS = 64;

/** These have the database to themselves, and let messages in as they go. */
type TaskRequest = Request<'import' | 'export' | 'history' | 'exportDelta' | 'sync'>;

function isTask(request: Request): request is TaskRequest {
  return /^(import|export|history|exportDelta|sync)$/.test(request.type);
}

export interface EngineEvents {
  /** Called often during long work, when no message can get in. */
  busy(): void;
  /** Something unforeseen was thrown. The engine has stopped, and the worker must end. */
  crashed(error: unknown): void;
}

/** Serves the clients of one database: one call at a time, in the order in which they came. */
export class Engine {
  /** Set while it waits for the storage to take a commit. */
  writingSince: number | undefined;
  readonly #parts: Parts<MainStorage>;
  readonly #queue = new JobQueue();
  /** Their clients would drop a delivery, since they have not been welcomed yet. */
  readonly #joining = new WeakSet<Session>();
  #transaction: OpenTransaction | undefined;
  #task: RunningTask | undefined;
  #working: Promise<void> | undefined;
  #messagesReceived = 0;
  #lingerTimer: ReturnType<typeof setTimeout> | undefined;
  #isClosed = false;

  constructor(
    storage: MainStorage,
    settings: EngineSettings,
    private readonly events: EngineEvents,
  ) {
    this.#parts = createParts(
      storage,
      settings,
      () => this.#releaseTablesLater(),
      () => this.#wake(),
    );
    this.#parts.runner.onBusy = events.busy;
  }

  /** The clients whose outcomes are on record. */
  get loggedClients(): string[] {
    return this.#parts.log.clients();
  }

  /** Welcomes a client in its turn, when no write of its last session can still be under way. */
  join(join: Join, send: (message: FromSession) => void): Session {
    const session = new Session(join, send);
    this.#parts.sessions.add(session);
    this.#joining.add(session);
    this.#queue.push({ id: 0, request: { type: 'join' }, session });
    this.#wake();
    return session;
  }

  /** Drops the record of a client that will never ask for it. */
  forget(client: string): void {
    this.#parts.log.forget(client);
  }

  receive(session: Session, { calls, cancelled, settledBelow }: Calls): void {
    this.#messagesReceived++;
    session.settledBelow = settledBelow;
    const open = this.#transaction;
    for (const call of calls) {
      const job = { ...call, session };
      if (call.transaction === undefined) this.#queue.push(job);
      else if (open?.session === session && open.id === call.transaction) open.queue.push(job);
      // Otherwise its transaction has been rolled back, and the client is being told so.
    }
    if (cancelled) this.#cancel(session, new Set(cancelled));
    this.#wake();
  }

  /** Drops all that a client has open or waiting. */
  leave(session: Session): void {
    this.#parts.sessions.delete(session);
    this.#queue.remove((job) => job.session === session);
    for (const id of session.subscriptions.keys()) unsubscribe(this.#parts, session, id);
    this.#parts.cursors.close(session);
    if (this.#task?.job.session === session) this.#task.isCancelled = true;
    if (this.#transaction?.session === session) {
      this.#transaction.end(new DatabaseError('TRANSACTION_CLOSED', 'Its client has left.'));
    }
  }

  async close(): Promise<void> {
    for (const session of this.#parts.sessions) this.leave(session);
    await this.#working;
    this.#isClosed = true;
    clearTimeout(this.#lingerTimer);
    this.#parts.cache.clear();
    this.#parts.storage.close();
  }

  #cancel(session: Session, ids: Set<number>): void {
    const matches = (job: Job): boolean => job.session === session && ids.has(job.id);
    if (this.#task && matches(this.#task.job)) this.#task.isCancelled = true;
    const dropped = [this.#queue, this.#transaction?.queue].flatMap(
      (q) => q?.remove(matches) ?? [],
    );
    for (const { id } of dropped) session.reply(failure(id, abortedError()));
  }

  #wake(): void {
    if (this.#working || this.#isClosed) return;
    // It is set before the work starts, which may end without ever waiting.
    this.#working = Promise.resolve()
      .then(() => this.#work())
      .catch(this.events.crashed);
  }

  async #work(): Promise<void> {
    let sliceEnd = performance.now() + SLICE_MS;
    while (this.#transaction?.hasWork ?? (this.#queue.peek() || this.#parts.observers.hasDue)) {
      const writing = this.#startNext();
      if (writing) await this.#awaitWrite(writing);
      // Live queries that start together get their results together.
      else if (performance.now() < sliceEnd || this.#queue.peek()?.request.type === 'watch')
        continue;
      this.#flush();
      await this.#listen();
      sliceEnd = performance.now() + SLICE_MS;
    }
    this.#flush();
    const { tracker, cursors } = this.#parts;
    if (tracker.isBehind && !this.#transaction && !cursors.areStepping) tracker.installTriggers();
    this.#working = undefined;
  }

  async #awaitWrite(writing: Promise<void>): Promise<void> {
    this.writingSince = performance.now();
    await writing;
    this.writingSince = undefined;
  }

  /** Returns a promise when the call may commit. */
  #startNext(): Promise<void> | undefined {
    const open = this.#transaction;
    if (open) {
      return open.advance().then(() => {
        if (!open.isOpen) this.#transaction = undefined;
      });
    }
    // Ahead of the queue, which a stream of writes may never let run empty. The write that made
    // them due has had its reply by now.
    if (this.#parts.observers.hasDue) {
      this.#flush(); // Earlier reads need not wait for them.
      this.#parts.observers.runDue();
      return undefined;
    }
    if (isWrite(this.#queue.peek()!.request)) {
      this.#flush(); // Earlier reads need not wait for the disk.
      return commitGroup(this.#parts, this.#queue);
    }
    const job = this.#queue.take()!;
    if (job.request.type === 'join') this.#joining.delete(job.session);
    if (isTask(job.request)) return this.#runTask(job, job.request);
    if (job.request.type === 'begin') {
      this.#transaction = new OpenTransaction(this.#parts, job, job.request, () => this.#wake());
    } else {
      job.session.reply(attempt(job.id, () => answerRead(this.#parts, job)));
    }
    return undefined;
  }

  async #runTask(job: Job, request: TaskRequest): Promise<void> {
    const { id, session } = job;
    const task = (this.#task = new RunningTask(job, () => (this.writingSince = performance.now())));
    this.#flush(); // Earlier reads need not wait for it.
    try {
      if (request.type === 'export') {
        session.reply({ id, value: await this.#export(request, task) });
      } else if (request.type === 'exportDelta') {
        session.reply({ id, value: await answerExportDelta(this.#parts, session, request, task) });
      } else if (request.type === 'sync') {
        session.reply({ id, value: await answerSync(this.#parts, session, request) });
      } else if (request.type === 'history') {
        session.reply(await changeHistory(this.#parts, job, request, task));
      } else {
        this.#transaction = await openImport(this.#parts, job, request, task, () => this.#wake());
      }
    } catch (error) {
      session.reply(failure(id, error));
    }
    task.isCancelled = true; // What was reading ahead for it must stop too.
    this.#task = undefined;
  }

  async #export(request: Request<'export'>, task: RunningTask): Promise<Blob> {
    this.#parts.cursors.setAllAside();
    this.#parts.stack.begin();
    try {
      return await exportDatabase(this.#parts, request, task);
    } finally {
      rollBack(this.#parts);
    }
  }

  /** Lets in what came while SQLite was busy: writes that can share a commit, and cancellations. */
  async #listen(): Promise<void> {
    for (let turn = 0, seen = -1; turn < MAX_LISTENING_TURNS; turn++) {
      if (seen === this.#messagesReceived) return;
      seen = this.#messagesReceived;
      await nextTask();
    }
  }

  #flush(): void {
    for (const session of this.#parts.sessions) if (!this.#joining.has(session)) session.flush();
  }

  #releaseTablesLater(): void {
    if (this.#lingerTimer !== undefined) return;
    this.#lingerTimer = setTimeout(() => {
      this.#lingerTimer = undefined;
      this.#parts.observers.releaseTables();
      this.#wake();
    }, TRIGGER_LINGER_MS);
    // Under Node, this is no reason to stay alive.
    (this.#lingerTimer as { unref?: () => void }).unref?.();
  }
}
