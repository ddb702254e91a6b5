// A change is made by a worker of its own, between two sessions. So the new secret never leaves this
// page, and to every client the change is a handover.

import { check } from '../check.js';
import { DatabaseError } from '../contract/errors.js';
import type { Open } from '../contract/protocol.js';
import type { Secret } from '../contract/secret.js';
import { takeOver } from '../transport/take-over.js';
import { randomId, type RunAlone } from '../transport/transport.js';
import { secretOf, type Encryption } from './encryption-option.js';
import type { Lifecycle } from './lifecycle.js';
import { transportOptionsOf } from './options.js';

const MAX_ATTEMPTS = 3;

export async function changeEncryption(
  life: Lifecycle,
  encryption: Encryption | null,
): Promise<void> {
  check(
    encryption !== undefined,
    'changeEncryption takes { passphrase } or { key }, or null to decrypt the database.',
  );
  const next = secretOf(encryption);
  if (life.settings.readOnly) {
    throw new DatabaseError(
      'READ_ONLY',
      'This client was opened with readOnly, so it cannot change the encryption.',
    );
  }
  let changing: Promise<void> | undefined;
  // While this is open, every earlier call has ended and no later one starts, in any tab. So when
  // its worker is stopped, nothing is under way.
  const holding = life.transactions.run(
    { type: 'begin', timeoutMs: Infinity },
    {},
    () => (changing = change(life, next)),
  );
  // `close` waits for this, and the next session answers it.
  const resumed = life.call({ type: 'finish' }).catch(() => {});
  await holding.catch((error: unknown) => changing ?? Promise.reject(error)).finally(() => resumed);
}

async function change({ settings, transport }: Lifecycle, next: Secret | undefined): Promise<void> {
  const options = transportOptionsOf(settings);
  const adopt = (): void => void (settings.secret = () => next);
  if (settings.storage === 'memory') return adopt();
  const work = async (run: RunAlone): Promise<void> => {
    await runToAnEnd(run, { ...options.open, secret: options.secret(), change: { next } });
    adopt();
  };
  await (transport!.standAside?.(work) ?? takeOver(options, work));
}

/** A worker that dies may or may not have made the change. The next opens with either secret. */
async function runToAnEnd(run: RunAlone, task: Omit<Open, 'type' | 'worker'>): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    const failure = await run({ ...task, type: 'open', worker: randomId() });
    if (!failure) return;
    const { error, hasCrashed } = failure;
    if (attempt === 1 && !hasCrashed) throw error;
    if (hasCrashed && attempt < MAX_ATTEMPTS) continue;
    throw new DatabaseError(
      'OUTCOME_UNKNOWN',
      'The encryption may or may not have been changed. The data is whole: keep the old ' +
        `passphrase or key and the new one, and open it with each. ${error.message}`,
      { cause: error },
    );
  }
}
