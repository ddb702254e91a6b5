import { DatabaseError } from '../contract/errors.js';
import {
  linkChannel,
  PROTOCOL,
  type FromSession,
  type Join,
  type Proof,
  type SessionOptions,
  type ToSession,
  type ToWorker,
  type Welcome,
} from '../contract/protocol.js';
import { proofOf, signerOf, type Secret } from '../contract/secret.js';
import { randomId, type Role } from './transport.js';
import { whenWorkerEnds } from './locks.js';

/** One session with one worker. */
export interface Link {
  readonly join: Join;
  readonly role: Role;
  isWelcomed: boolean;
  post(message: ToSession): void;
  close(): void;
}

export function createJoin(worker: string, client: string, session: SessionOptions): Join {
  return { type: 'join', protocol: PROTOCOL, worker, client, link: randomId(), session };
}

/** A leader talks to its own worker through that worker's port. */
export function linkToOwnWorker(join: Join, post: (message: ToWorker) => void): Link {
  post(join);
  return { join, role: 'leader', isWelcomed: false, post, close: () => post({ type: 'leave' }) };
}

/** A follower has a channel of its own, so that no other tab has to read its results. */
export function linkToLeader(
  join: Join,
  databaseChannel: BroadcastChannel,
  secret: Secret | undefined,
  events: { received(message: FromSession): void; lost(): void; missed(): void },
): Link {
  const life = new AbortController();
  const channel = new BroadcastChannel(linkChannel(join.link));
  const post = (message: ToSession | Proof): void => channel.postMessage(message);
  channel.onmessage = async ({ data }: MessageEvent<FromSession>): Promise<void> => {
    const { challenge } = data as Welcome;
    if (!challenge || !secret) return events.received(data);
    const proof = await proofOf(await signerOf(secret, challenge.stretching), challenge.text);
    if (!life.signal.aborted) post({ type: 'proof', proof });
  };
  channel.onmessageerror = events.missed;
  databaseChannel.postMessage(join);
  whenWorkerEnds(join.worker, life.signal, events.lost);
  return {
    join,
    role: 'follower',
    isWelcomed: false,
    post,
    close() {
      post({ type: 'leave' });
      channel.close();
      life.abort();
    },
  };
}

export function unreadableError(): DatabaseError {
  return new DatabaseError(
    'WORKER_FAILED',
    'The messages of the database worker could not be read. Memory may be short. Call db.retry().',
  );
}
