import { memo, useState, type ReactElement } from 'react';
import { SqlText } from '../editor/sql-text.js';
import { Button } from '../ui/button.js';
import { Empty } from '../ui/empty.js';
import { formatCount, formatDuration, plural } from '../ui/format.js';
import { MAX_COMMITS, useCommitFeed, type Commit } from './use-commit-feed.js';

const MAX_SHOWN_RUNS = 8;

const TIME = new Intl.DateTimeFormat('en', {
  hourCycle: 'h23',
  hour: '2-digit',
  minute: '2-digit',
  second: '2-digit',
  fractionalSecondDigits: 3,
});

/** Each commit of any tab, with the application's live queries that it ran or kept up. */
export function CommitsView({ isShown }: { isShown: boolean }): ReactElement | null {
  const [latest, clear] = useCommitFeed();
  const [paused, setPaused] = useState<Commit[]>();
  if (!isShown) return null;

  const commits = paused ?? latest;
  const total = commits[0]?.number ?? 0;
  return (
    <>
      <div className="bar">
        <p className="clipped spacer">
          {plural(total, 'commit')}
          {total > MAX_COMMITS && <span className="muted"> · the last {MAX_COMMITS} are kept</span>}
        </p>
        <Button
          label={paused ? 'Resume' : 'Pause'}
          onClick={() => setPaused(paused ? undefined : latest)}
        />
        <Button
          label="Clear"
          onClick={() => {
            clear();
            setPaused(undefined);
          }}
        />
      </div>
      {total === 0 ? (
        <Empty title="No commits yet">
          Write something, in any tab, to see which live queries it runs again.
        </Empty>
      ) : (
        <ol aria-label="Commits" tabIndex={0} className="commits scroller">
          {commits.map((commit) => (
            <CommitItem key={commit.number} commit={commit} />
          ))}
        </ol>
      )}
    </>
  );
}

const CommitItem = memo(function CommitItem({ commit }: { commit: Commit }): ReactElement {
  const { time, tables, schemaChanged, runs } = commit;
  const unshown = runs.length - MAX_SHOWN_RUNS;
  return (
    <li>
      <div className="badges">
        <code className="muted">{TIME.format(time)}</code>
        {schemaChanged && <span className="badge warn">schema</span>}
        {tables.map((table) => (
          <span key={table} className="badge accent">
            {table}
          </span>
        ))}
        <span className="commit-cost">{summaryOf(runs)}</span>
      </div>
      <ul className="runs">
        {runs.slice(0, MAX_SHOWN_RUNS).map(({ id, sql, durationMs, hasChanged, wasKeptUp }) => (
          <li key={id}>
            <span className={hasChanged ? 'badge good' : 'badge'}>
              {hasChanged ? 'changed' : 'same'}
            </span>
            <span className="clipped spacer" title={sql}>
              <SqlText sql={sql} />
            </span>
            <span className="commit-cost">
              {wasKeptUp && 'kept up in '}
              {formatDuration(durationMs)}
            </span>
          </li>
        ))}
        {unshown > 0 && <li className="muted">and {formatCount(unshown)} more</li>}
      </ul>
    </li>
  );
});

function summaryOf(runs: Commit['runs']): string {
  const keptUp = runs.filter(({ wasKeptUp }) => wasKeptUp).length;
  const ran = runs.length - keptUp;
  if (ran === 0)
    return keptUp === 0 ? 'no query ran' : `${plural(keptUp, 'query', 'queries')} kept up`;
  return `${plural(ran, 'query', 'queries')} ran${keptUp > 0 ? `, ${formatCount(keptUp)} kept up` : ''}`;
}
