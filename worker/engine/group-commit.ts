import { DatabaseError } from '../../src/contract/errors.js';
import {
  isWrite,
  type Reply,
  type Request,
  type WriteRequest,
} from '../../src/contract/protocol.js';
import { SqlReader } from '../sqlite/sql-reader.js';
import { commit, eraseIfStorageFailed, prepareToWrite, rollBack } from './commit.js';
import { mayLeaveCountBelowZero, sqlOf } from './deferred-keys.js';
import { stepOptionsOf } from './history-calls.js';
import type { JobQueue } from './job-queue.js';
import type { Parts } from './parts.js';
import { attempt, failure, type Job } from './session.js';

/** How long a group takes on more writes, before the screen and the reads get their turn. */
const GROUP_MS = 24;
const STANDS_ALONE = /\b(PRAGMA|VACUUM)\b/i;

/**
 * Runs the write at the front of the queue, and those that wait right behind it, in one
 * transaction, so that they share one flush. Each has the outcome that it would have had alone.
 * Nothing is acknowledged before the commit, so a group can always be undone and split.
 */
export async function commitGroup(parts: Parts, queue: JobQueue): Promise<void> {
  const first = queue.take()!;
  prepareToWrite(parts, first.session.options.durability);
  const jobs = [first];
  const replies: Reply[] = [];
  const rewindCounters = parts.counters.mark();
  const runAgain = (): void => {
    rewindCounters();
    queue.putBack(jobs);
  };

  if (needsNoTransaction(parts, first.request)) {
    const { statement } = first.request;
    const reply = attempt(first.id, () => parts.writer.execute(statement, first.session.options));
    if (reply.error) eraseIfStorageFailed(parts, reply.error);
    replies.push(reply);
  } else {
    const deadline = performance.now() + GROUP_MS;
    parts.stack.begin();
    for (let job = first; ; jobs.push((job = queue.take()!))) {
      replies.push(applyMember(parts, job));
      if (!parts.connection.inTransaction) {
        // OR ROLLBACK, or the like, took the earlier writes too. They go again, without this one.
        rollBack(parts);
        if (job === first) return refuse(parts, first, replies[0]!);
        jobs.at(-2)!.endsGroup = true;
        return runAgain();
      }
      // A pragma such as defer_foreign_keys lasts until the commit, and must not reach the next.
      if (job.endsGroup || parts.stack.schemaChanged) break;
      if (!canJoin(first, queue.peek()) || performance.now() > deadline) break;
      if (mayLeaveCountBelowZero(parts, job.request as WriteRequest)) break;
    }
  }

  try {
    const outcomes = jobs.map(({ session }, index) => ({ session, reply: replies[index]! }));
    const store = (): Promise<void> => commit(parts, outcomes);
    await (parts.storage.gatherWrites?.(store) ?? store());
  } catch (error) {
    const reply = failure(first.id, error);
    if (jobs.length === 1) return refuse(parts, first, reply);
    // The disk may be too full for one of them, and not for the others.
    for (const job of jobs) job.endsGroup = true;
    return runAgain();
  }
  jobs.forEach((job, index) => job.session.reply(replies[index]!));
}

function refuse({ log }: Parts, { session }: Job, reply: Reply): void {
  log.remember([{ session, reply }]);
  session.reply(reply);
}

function applyMember(parts: Parts, { id, request, session }: Job): Reply {
  const { connection, history, writer } = parts;
  const write = request as WriteRequest;
  return attempt(id, () => {
    history.beginWrite();
    const isRecorded = history.isOn;
    return writer.apply(write, session.options, () => {
      // Alone, its own commit would have failed. It must not fail the group's, or be mended by it.
      if (connection.hasDeferredViolations) throw foreignKeyError(write);
      if (isRecorded)
        history.endWrite(stepOptionsOf(parts, session, write.undo), session.options.history);
    });
  });
}

function foreignKeyError(write: WriteRequest): DatabaseError {
  const sql = 'statement' in write ? write.statement.sql : undefined;
  return new DatabaseError('SQLITE_CONSTRAINT_FOREIGNKEY', 'FOREIGN KEY constraint failed', {
    sql,
  });
}

/** No rollback undoes a pragma, so the writes before one could not be run again as they were. */
function canJoin(first: Job, next: Job | undefined): boolean {
  return (
    next !== undefined &&
    isWrite(next.request) &&
    next.session.options.durability === first.session.options.durability &&
    !sqlOf(next.request).some((sql) => STANDS_ALONE.test(sql))
  );
}

function needsNoTransaction(
  { connection }: Parts,
  request: Request,
): request is Request<'execute'> {
  if (request.type !== 'execute') return false;
  const { sql } = request.statement;
  if (!STANDS_ALONE.test(sql) || sql.includes('\0')) return false;
  const keyword = SqlReader.over(connection, sql, (reader) => reader.nextKeyword());
  return keyword === 'PRAGMA' || keyword === 'VACUUM';
}
