import type { ReactElement } from 'react';
import type { Database, LiveQueryInfo } from '../../hooks/index.js';
import { SqlText } from '../editor/sql-text.js';
import { isReservedName, isTagged } from '../sql/own-sql.js';
import { Empty } from '../ui/empty.js';
import { formatCount, formatDuration, plural } from '../ui/format.js';
import { usePolled } from '../watching/use-polled.js';

/** A virtual list can mount thousands. */
const MAX_SHOWN = 200;

async function readLiveQueries(db: Database): Promise<LiveQueryInfo[]> {
  return (await db.liveQueries()).filter(({ sql }) => !isTagged(sql));
}

/** The application's live queries, in every tab. */
export function LiveQueriesView(): ReactElement | null {
  const queries = usePolled(readLiveQueries);
  if (!queries) return null;
  if (queries.length === 0) {
    return (
      <Empty title="No live queries">
        Each mounted <code>useQuery</code> and each <code>db.watch</code>, in any tab, is listed
        here with what it depends on and costs.
      </Empty>
    );
  }

  const isCut = queries.length > MAX_SHOWN;
  const shown = isCut
    ? queries.toSorted((a, b) => b.totalMs - a.totalMs).slice(0, MAX_SHOWN)
    : queries;
  const keptUp = queries.filter(({ upkeep }) => upkeep?.isKeptUp).length;
  const scans = queries.filter(({ fullScans }) => fullScans.length > 0).length;
  return (
    <>
      <div className="bar">
        <p>
          {plural(queries.length, 'live query', 'live queries')}
          <span className="muted">
            {scans > 0 && ` · ${formatCount(scans)} with a full scan`}
            {keptUp > 0 && ` · ${formatCount(keptUp)} kept up`}
            {isCut && ` · the ${MAX_SHOWN} costliest are shown`}
          </span>
        </p>
      </div>
      <div role="group" aria-label="Live queries" tabIndex={0} className="scroller">
        <table className="live-queries">
          <thead>
            <tr className="caption">
              {['Query and region', 'Rows', 'Runs', 'Last', 'Total'].map((name) => (
                <th key={name} scope="col">
                  {name}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map((query) => (
              <QueryRow key={query.id} query={query} />
            ))}
          </tbody>
        </table>
      </div>
    </>
  );
}

function QueryRow({ query }: { query: LiveQueryInfo }): ReactElement {
  const { sql, region, isOwn, upkeep, rowCount, runCount, lastMs, totalMs } = query;
  const scans = query.fullScans.filter((table) => !isReservedName(table));
  return (
    <tr>
      <td>
        <SqlText sql={sql} />
        <div className="badges">
          <Region region={region} />
          {scans.length > 0 && (
            <span className={upkeep?.isKeptUp ? 'badge' : 'badge warn'}>
              full scan of {scans.join(', ')}
            </span>
          )}
          {!isOwn && <span className="badge accent">another tab</span>}
        </div>
        {upkeep && <Upkeep {...upkeep} />}
      </td>
      <td data-label="Rows">{rowCount === undefined ? 'failed' : formatCount(rowCount)}</td>
      <td data-label="Runs">{formatCount(runCount)}</td>
      <td data-label="Last">{formatDuration(lastMs)}</td>
      <td data-label="Total">{formatDuration(totalMs)}</td>
    </tr>
  );
}

/** Whether a commit is followed from its changed rows, and if not, why. */
function Upkeep({ isKeptUp, reason, count }: NonNullable<LiveQueryInfo['upkeep']>): ReactElement {
  return (
    <p className="upkeep muted">
      <span className={isKeptUp ? 'badge good' : 'badge'}>{isKeptUp ? 'kept up' : 'rerun'}</span>{' '}
      {count > 0 && `Followed ${plural(count, 'commit')} without a rerun. `}
      {isKeptUp && reason ? `Last rerun: ${reason}` : reason}
    </p>
  );
}

/** What a commit must touch to run the query again. */
function Region({ region }: Pick<LiveQueryInfo, 'region'>): ReactElement {
  if (region === 'everything') return <span className="badge warn">any commit</span>;
  const dependencies = region.filter(({ table }) => !isReservedName(table));
  return (
    <>
      {dependencies.map(({ table, columns, keys }) => (
        <span key={table} className="badge">
          <strong>{table}</strong> {columns ? columns.join(', ') : 'all columns'}
          {keys?.length ? ` · by ${keys.join(', ')}` : ''}
        </span>
      ))}
    </>
  );
}
