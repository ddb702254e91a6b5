// Has a stored database to itself for a while, whichever tab leads.

import { PROTOCOL, sharedNames, type Broadcast, type Open } from '../contract/protocol.js';
import { createJoin } from './link.js';
import { holdLock, locksRefusedError } from './locks.js';
import { spawnWorker } from './spawn-worker.js';
import { randomId, type RunAlone, type TransportOptions } from './transport.js';

/** No client leads again until `work` has ended. */
export async function takeOver(
  options: TransportOptions,
  work: (run: RunAlone) => Promise<void>,
): Promise<void> {
  const held = new AbortController();
  try {
    await takeLead(options, held.signal);
    await work((task) => runAlone(task, options.createWorker));
  } finally {
    held.abort();
  }
}

/** Each client that stands before it in line gets the lead in turn, and is asked to pass it on. */
async function takeLead({ open, session }: TransportOptions, until: AbortSignal): Promise<void> {
  const names = sharedNames(open.name);
  const channel = new BroadcastChannel(names.channel);
  const locks = [holdLock(names.openLock, until, 'shared'), holdLock(names.leaderLock, until)];
  channel.onmessage = ({ data }: MessageEvent<Broadcast>): void => {
    if (data.type !== 'leader') return;
    // A leader of any release makes way for a later protocol.
    const join = { ...createJoin(data.worker, randomId(), session), protocol: PROTOCOL + 1 };
    channel.postMessage(join satisfies Broadcast);
  };
  channel.postMessage({ type: 'seek' } satisfies Broadcast);
  try {
    await Promise.all(locks);
  } catch (error) {
    throw locksRefusedError(error);
  } finally {
    channel.close();
  }
}

function runAlone(task: Open, create: TransportOptions['createWorker']): ReturnType<RunAlone> {
  return new Promise((resolve) => {
    let hasStarted = false;
    const worker = spawnWorker(task, create, {
      message({ type }) {
        hasStarted = true;
        if (type !== 'done') return;
        worker.terminate();
        resolve(undefined);
      },
      ended: (how, error) =>
        resolve({
          error,
          hasCrashed: how === 'died' || (hasStarted && error.code === 'WORKER_FAILED'),
        }),
    });
  });
}
