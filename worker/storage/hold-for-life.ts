/** Takes a Web Lock that only this worker's end releases. */
export function holdForLife(name: string, waitMs?: number): Promise<void> {
  const signal = waitMs === undefined ? undefined : AbortSignal.timeout(waitMs);
  return new Promise((granted, failed) => {
    navigator.locks.request(name, { signal }, () => new Promise(() => granted())).catch(failed);
  });
}
