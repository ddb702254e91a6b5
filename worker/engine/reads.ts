// The calls that change no data, and so are answered at once when their turn comes.

import { toWireError } from '../../src/errors.js';
import type { Request, Result } from '../../src/protocol.js';
import { LiveQuery } from '../live/live-query.js';
import type { Observer } from '../live/observers.js';
import { TableObserver } from '../live/table-observer.js';
import { matchParams } from '../statements/match-params.js';
import { checkReads, type Limits } from '../statements/runner.js';
import type { MainStorage } from '../storage/storage.js';
import type { Parts } from './parts.js';
import type { Job, Session } from './session.js';

export function answerRead(parts: Parts<MainStorage>, { session, id, request }: Job): unknown {
  switch (request.type) {
    case 'query':
      return answerQuery(parts, request, session.options);
    case 'describe':
      return parts.cache.use(request.sql, ({ columns, parameters, kind }) => ({
        columns,
        parameterCount: parameters.length,
        readOnly: kind === 'read',
      }));
    case 'isNew':
      return parts.connection.isNew;
    case 'stats':
      return answerStats(parts);
    case 'openCursor':
      parts.cursors.open(session, id, request.statement);
      return { cursor: id };
    case 'fetchPage':
      return parts.cursors.fetchPage(session, request.cursor);
    case 'closeCursor':
      return parts.cursors.close(session, request.cursor);
    case 'watch':
    case 'observe':
      return subscribe(parts, session, request);
    case 'unsubscribe':
      return unsubscribe(parts, session, request.subscription);
    case 'join':
      return welcome(parts, session);
    case 'finish':
      return undefined;
  }
}

export function answerQuery(
  { cache, runner }: Parts,
  { statement: { sql, params }, maxRows }: Request<'query'>,
  limits: Limits,
): Result<'query'> {
  return cache.use(sql, (statement) => {
    checkReads(statement);
    return runner.read(statement, matchParams(statement, params), limits, maxRows);
  });
}

function welcome({ connection, storage, log }: Parts<MainStorage>, session: Session): void {
  const { userVersion, isEmpty } = connection;
  const { link, client } = session.join;
  session.send({
    type: 'welcome',
    link,
    storage: storage.kind,
    databaseId: storage.databaseId,
    userVersion,
    isEmpty,
    damage: storage.damage && toWireError(storage.damage),
    outcomes: log.outcomesOf(client),
  });
  session.noteVersion(userVersion);
}

function answerStats({ cache, tracker, observers, connection }: Parts): Result<'stats'> {
  return {
    statementCache: cache.stats(),
    trackedTables: tracker.trackedTables,
    ...observers.stats(),
    heapBytes: connection.wasm.heap().length,
  };
}

function subscribe(parts: Parts, session: Session, request: Request<'watch' | 'observe'>): void {
  const { subscription } = request;
  const known = session.subscriptions.get(subscription);
  if (known) return parts.observers.refresh(known);
  const observer: Observer =
    request.type === 'watch'
      ? new LiveQuery(parts, subscription, request.statement, session.options, (update) => {
          (session.outbox.updates ??= []).push(update);
        })
      : new TableObserver(parts, request.tables, (tables) => {
          (session.outbox.reports ??= []).push({ subscription, tables });
        });
  session.subscriptions.set(subscription, observer);
  parts.observers.add(observer);
  if (observer instanceof TableObserver && 'isResumed' in request) observer.reportAll();
}

export function unsubscribe(parts: Parts, session: Session, subscription: number): void {
  const observer = session.subscriptions.get(subscription);
  session.subscriptions.delete(subscription);
  if (observer) parts.observers.remove(observer);
}
