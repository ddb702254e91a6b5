import type { Request } from '../contract/protocol.js';
import type { Caller } from './queries.js';

/** Lets a signal stop a read that is running. `worker/engine/abort-signs.ts` says how. */
export function withAbortSigns(call: Caller): Caller {
  return ((request: Request<'query'>, signal, onProgress) => {
    if (!signal || request.type !== 'query' || typeof Worker === 'undefined')
      return call(request, signal, onProgress);
    const abortSign = URL.createObjectURL(new Blob());
    // An aborted read rejects at once.
    return call({ ...request, abortSign }, signal).finally(() => URL.revokeObjectURL(abortSign));
  }) as Caller;
}
