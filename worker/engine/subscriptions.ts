import type { Request } from '../../src/contract/protocol.js';
import { LiveQuery } from '../live/live-query.js';
import type { Observer } from '../live/observers.js';
import { TableObserver } from '../live/table-observer.js';
import { Upkeep } from '../upkeep/upkeep.js';
import type { Parts } from './parts.js';
import type { Session } from './session.js';

export function subscribe(
  parts: Parts,
  session: Session,
  request: Request<'watch' | 'observe'>,
): void {
  const { subscription } = request;
  const known = session.subscriptions.get(subscription);
  if (known) return parts.observers.refresh(known);
  const observer: Observer =
    request.type === 'watch'
      ? newLiveQuery(parts, session, request)
      : new TableObserver(parts, request.tables, (tables) =>
          session.tell(subscription, { tables }),
        );
  session.subscriptions.set(subscription, observer);
  parts.observers.add(observer, request.type === 'watch' ? request.throttleMs : undefined);
  if (observer instanceof TableObserver && 'isResumed' in request) observer.reportAll();
}

function newLiveQuery(parts: Parts, session: Session, request: Request<'watch'>): LiveQuery {
  const { subscription, statement, throttleMs } = request;
  const upkeep = new Upkeep(parts, session.options, throttleMs ? 'It has throttleMs.' : undefined);
  return new LiveQuery(parts, subscription, statement, session.options, upkeep, (update) => {
    (session.outbox.updates ??= []).push(update);
  });
}

export function unsubscribe(parts: Parts, session: Session, subscription: number): void {
  const observer = session.subscriptions.get(subscription);
  session.subscriptions.delete(subscription);
  session.stopListening(subscription);
  if (observer) parts.observers.remove(observer);
}
