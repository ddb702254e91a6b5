import { useEffect, useRef, useState } from 'react';
import { useDatabase, type CommitEvent } from '../../hooks/index.js';
import { isTagged } from '../sql/own-sql.js';
import { throttle } from '../watching/throttle.js';

export const MAX_COMMITS = 100;
const RENDER_INTERVAL_MS = 250;

export interface Commit extends CommitEvent {
  /** Counts from 1. */
  number: number;
  time: number;
}

/** The latest commits since it mounted, newest first, and a way to forget them. */
export function useCommitFeed(): [commits: Commit[], clear: () => void] {
  const db = useDatabase();
  const [commits, setCommits] = useState<Commit[]>([]);
  const recorded = useRef<Commit[]>([]);

  useEffect(() => {
    const renders = throttle<void>(() => setCommits(recorded.current), RENDER_INTERVAL_MS);
    const stopListening = db.onCommit((event) => {
      const commit = {
        ...event,
        runs: event.runs.filter(({ sql }) => !isTagged(sql)),
        number: (recorded.current[0]?.number ?? 0) + 1,
        time: Date.now(),
      };
      recorded.current = [commit, ...recorded.current.slice(0, MAX_COMMITS - 1)];
      renders.push();
    });
    return () => {
      stopListening();
      renders.stop();
    };
  }, [db]);

  return [commits, () => setCommits((recorded.current = []))];
}
