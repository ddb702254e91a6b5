// No message reaches a worker while a statement runs, and shared memory needs special headers. But
// a worker can read a blob URL without waiting. So a read that can be aborted comes with one, which
// its page revokes to say that it has been.

/** Often enough to feel prompt, and never for a read that is quick. */
const POLL_MS = 50;

/** One client's signs. */
export class AbortSigns {
  /** A security policy can bar blob URLs. So one that is gone counts only once any has been read. */
  #isTrusted = false;

  /** Gives a function that tells, at any time of the read that starts now, whether it is aborted. */
  watch(url: string): (now: number) => boolean {
    let nextPoll = performance.now() + POLL_MS;
    return (now) => {
      if (now < nextPoll) return false;
      const isThere = canRead(url);
      this.#isTrusted ||= isThere;
      nextPoll = isThere ? performance.now() + POLL_MS : Infinity;
      return this.#isTrusted && !isThere;
    };
  }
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
