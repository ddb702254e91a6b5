// The calls that change no data, and so are answered at once when their turn comes.

import { tooNewToOpenError, toWireError } from '../../src/contract/errors.js';
import type { Request, Result } from '../../src/contract/protocol.js';
import { describeLiveQuery } from '../live/describe.js';
import { LiveQuery } from '../live/live-query.js';
import { matchParams } from '../statements/match-params.js';
import { checkReads, type Limits } from '../statements/runner.js';
import { traced } from '../statements/trace.js';
import type { MainStorage } from '../storage/storage.js';
import { watchAbortSign } from './abort-signs.js';
import { readRecord } from './migration-record.js';
import type { Parts } from './parts.js';
import type { Job, Session } from './session.js';
import { subscribe, unsubscribe } from './subscriptions.js';

export function answerRead(parts: Parts<MainStorage>, { session, id, request }: Job): unknown {
  switch (request.type) {
    case 'query':
      return answerQuery(
        parts,
        request,
        request.abortSign
          ? { ...session.options, isAborted: watchAbortSign(request.abortSign) }
          : session.options,
      );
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
    case 'liveQueries':
      return answerLiveQueries(parts, session);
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
    case 'listen':
      return session.listen(request.subscription, request.to);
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
  const read = (): Result<'query'> =>
    cache.use(sql, (statement) => {
      checkReads(statement);
      return runner
        .read(statement, matchParams(statement, params), limits, maxRows)
        .finish(statement.columns);
    });
  return traced(limits, sql, read, ({ count }) => ({ rowCount: count }));
}

function welcome(
  { connection, storage, log, history }: Parts<MainStorage>,
  session: Session,
): void {
  const { userVersion, isEmpty } = connection;
  const { link, client } = session.join;
  const applied = readRecord(connection);
  // A client of the first release could never lead it.
  const isTooNew = session.options.undoId === undefined && history.isOn;
  const damage = isTooNew ? tooNewToOpenError() : storage.damage;
  session.send({
    type: 'welcome',
    link,
    storage: storage.kind,
    databaseId: storage.databaseId,
    userVersion,
    // Told of an empty record, the client would fill it in. A file gets one only with a migration.
    applied: storage.kind === 'file' && applied.length === 0 ? undefined : applied,
    isEmpty,
    isEncrypted: storage.isEncrypted,
    damage: damage && toWireError(damage),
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

function answerLiveQueries({ sessions, tracker }: Parts, asker: Session): Result<'liveQueries'> {
  return [...sessions].flatMap((session) =>
    [...session.subscriptions.values()]
      .filter((observer) => observer instanceof LiveQuery)
      .map((query) => describeLiveQuery(query, tracker.schema, session === asker)),
  );
}
