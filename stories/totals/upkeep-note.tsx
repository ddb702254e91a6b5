import { useEffect, useState } from 'react';
import { useDatabase, type LiveQueryInfo } from 'react-live-sqlite';
import { formatCount, formatMs } from './format.js';

const POLL_MS = 500;

/** What the worker says of a live query: whether it is kept up, and how often it has run in full. */
export function UpkeepNote({ sql }: { sql: string }) {
  const info = useLiveQueryInfo(sql);
  if (!info) return <p className="upkeep" />;
  const { upkeep, runCount, lastMs } = info;
  const runs = runCount === 1 ? 'once' : `${formatCount(runCount)} times`;
  return (
    <p className="upkeep muted">
      {upkeep?.isKeptUp ? (
        <>
          <strong className="kept">Kept up</strong> Read in full {runs}. Edits followed without a
          rerun: {formatCount(upkeep.count)}.
        </>
      ) : (
        <>
          <strong>Rerun</strong> Read in full {runs}, last in {formatMs(lastMs)}. {upkeep?.reason}
        </>
      )}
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
