import { useEffect, useState } from 'react';
import { useDatabase, type LiveQueryInfo } from 'react-live-sqlite';
import { formatCount, formatMs } from './format.js';

const POLL_MS = 500;

/** What the worker says of a live query: whether it is kept up, and how often it has run in full. */
export function UpkeepNote({ sql }: { sql: string }) {
  const info = useLiveQueryInfo(sql);
  if (!info) return <p className="upkeep" />;
  const { upkeep, runCount, lastMs } = info;
  const followed = upkeep?.count ?? 0;
  const reads = runCount - followed;
  const inFull = `Read in full ${reads === 1 ? 'once' : `${formatCount(reads)} times`}`;
  return upkeep?.isKeptUp ? (
    <p className="upkeep muted">
      <strong className="kept">Kept up</strong> {inFull}.{' '}
      {followed > 0 && `Following the last edit took ${formatMs(lastMs)}.`}
    </p>
  ) : (
    <p className="upkeep muted">
      <strong>Rerun</strong> {inFull}, last in {formatMs(lastMs)}. {upkeep?.reason}
    </p>
  );
}

function useLiveQueryInfo(sql: string) {
  const db = useDatabase();
  const [info, setInfo] = useState<LiveQueryInfo>();
  useEffect(() => {
    const poll = () =>
      db.liveQueries().then(
        (queries) => setInfo(queries.find((query) => query.sql === sql)),
        () => setInfo(undefined),
      );
    void poll();
    const timer = setInterval(poll, POLL_MS);
    return () => clearInterval(timer);
  }, [db, sql]);
  return info;
}
