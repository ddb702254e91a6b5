/**
 * Tells when the page is about to be frozen or put in the back/forward cache, and when it runs
 * again. Either may be told twice in a row. In a worker, neither is ever told.
 */
export function watchPageLifecycle(
  signal: AbortSignal,
  { sleep, wake }: { sleep(): void; wake(): void },
): void {
  if (typeof document === 'undefined') return;
  document.addEventListener('freeze', sleep, { signal });
  document.addEventListener('resume', wake, { signal });
  // A page that is going for good keeps its worker to the end, for the sake of its last writes.
  addEventListener('pagehide', ({ persisted }) => persisted && sleep(), { signal });
  addEventListener('pageshow', ({ persisted }) => persisted && wake(), { signal });
}
