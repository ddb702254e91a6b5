import { useEffect, useState } from 'react';
import { useMutation } from 'react-live-sqlite';
import { MINUTES_KEPT, recordMinute } from './schema.js';

const TICK_MS = 500;
const PAUSE_AFTER_MS = 5 * 60_000;

/** Writes a simulated minute of events on each tick, until it is paused or has run for a while. */
export function useEventStream() {
  const [isRunning, setRunning] = useState(
    () => !matchMedia('(prefers-reduced-motion: reduce)').matches,
  );
  const [minute, setMinute] = useState(MINUTES_KEPT);
  const { mutate, isPending, error } = useMutation(recordMinute, {
    onSuccess: (_, written) => setMinute(written),
    onError: () => setRunning(false),
  });

  // A tick waits for the write before it, so a slow device gets fewer and no backlog.
  useEffect(() => {
    if (!isRunning || isPending) return;
    const timer = setTimeout(() => mutate(minute + 1), TICK_MS);
    return () => clearTimeout(timer);
  }, [isRunning, isPending, minute, mutate]);

  // A page that is left open should not keep a laptop warm.
  useEffect(() => {
    if (!isRunning) return;
    const timer = setTimeout(() => setRunning(false), PAUSE_AFTER_MS);
    return () => clearTimeout(timer);
  }, [isRunning]);

  return { isRunning, error, toggle: () => setRunning(!isRunning) };
}
