import { check } from '../../src/check.js';
import type { Outcome, SyncStore } from '../store.js';
import type { DurableNamespace } from './platform.js';
import { ANSWER_HEADER, spaceUrl, type SpaceCall } from './space-calls.js';

/** Keeps the rows of each space in a Durable Object of that name. Its class is `SyncSpace`, or extends it. */
export function durableObjectStore(namespace: DurableNamespace): SyncStore {
  check(
    typeof namespace?.idFromName === 'function',
    "durableObjectStore takes the binding of SyncSpace, such as env.SPACES. List it under durable_objects in wrangler's config.",
  );

  async function ask<Answer>(
    space: string,
    call: SpaceCall,
    signal?: AbortSignal,
  ): Promise<Answer> {
    const id = namespace.idFromName(space);
    // A stub that has failed stays broken, so none is kept.
    const response = await namespace.get(id).fetch(spaceUrl(id), {
      method: 'POST',
      body: JSON.stringify(call),
      signal,
    });
    const body = await response.text();
    check(
      response.headers.has(ANSWER_HEADER),
      'The Durable Object did not answer as a SyncSpace. Its class must extend that, and give ' +
        'super.fetch each request that is not its own.',
    );
    return JSON.parse(body) as Answer;
  }

  return {
    exchange: (space, offer) => ask<Outcome>(space, { action: 'exchange', offer }),
    async waitForNews(space, token, ms, signal) {
      // A deployment ends every wait. If the object stays away, the exchange that follows says so.
      await ask(space, { action: 'wait', token, ms }, signal).catch(() => {});
    },
  };
}
