// No message reaches a worker while a statement runs, and shared memory needs special headers. But
// a worker can read a blob URL without waiting. So a read that can be aborted comes with one, which
// its page revokes to say that it has been.

/** Often enough to feel prompt, and never for a read that is quick. */
const POLL_MS = 50;

/** Gives a function that tells, at any time of the read that starts now, whether it is aborted. */
export function watchAbortSign(url: string): (now: number) => boolean {
  let nextPoll = performance.now() + POLL_MS;
  return (now) => {
    if (now < nextPoll || !areSignsReadable()) return false;
    nextPoll = now + POLL_MS;
    return !canRead(url);
  };
}

let isReadable: boolean | undefined;

/** A security policy can bar blob URLs, and every sign would then look revoked. */
function areSignsReadable(): boolean {
  if (isReadable === undefined) {
    const url = URL.createObjectURL(new Blob());
    isReadable = canRead(url);
    URL.revokeObjectURL(url);
  }
  return isReadable;
}

function canRead(url: string): boolean {
  try {
    const request = new XMLHttpRequest();
    request.open('GET', url, false);
    request.send();
    return request.status === 200;
  } catch {
    return false;
  }
}
