import { toWireError, wrongKeyError } from '../../src/contract/errors.js';
import type { FromSession, Join, Proof, ToSession, Welcome } from '../../src/contract/protocol.js';
import { proofOf, type Signer, type Stretching } from '../../src/contract/secret.js';
import { hexOf } from '../../src/contract/values/hex.js';

/** What a leader has of an encrypted database's secret. */
export interface Gate {
  storage: Welcome['storage'];
  stretching: Stretching;
  sign: Signer;
}

/**
 * Resolves once a follower has shown that it has the secret, and never if it does not. The challenge
 * comes with a refusal, which is all that a client without a secret, or of an earlier release, reads.
 */
export async function askForProof(
  { link }: Join,
  channel: BroadcastChannel,
  { storage, stretching, sign }: Gate,
): Promise<void> {
  const text = crypto.randomUUID();
  let expected: string | undefined = hexOf(new Uint8Array(await proofOf(sign, text)));
  const post = (message: FromSession): void => channel.postMessage(message);
  const error = toWireError(wrongKeyError());
  const refusal: Welcome = {
    type: 'welcome',
    link,
    storage,
    userVersion: 0,
    isEmpty: false,
    isEncrypted: true,
    damage: error,
    outcomes: [],
  };
  post({ ...refusal, challenge: { text, stretching } });
  return new Promise((resolve) => {
    channel.onmessage = ({ data }: MessageEvent<ToSession | Proof>): void => {
      if (data.type === 'leave') return channel.close();
      if (data.type === 'calls')
        return post({ type: 'delivery', replies: data.calls.map(({ id }) => ({ id, error })) });
      if (hexOf(new Uint8Array(data.proof)) === expected) return resolve();
      expected = undefined; // It gets one try.
      post(refusal);
    };
  });
}
