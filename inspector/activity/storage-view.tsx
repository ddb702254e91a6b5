import type { ReactElement } from 'react';
import { getStorageInfo, useDatabaseStatus } from '../../hooks/index.js';
import type { Database, DatabaseStats } from '../../hooks/index.js';
import { STORAGE_NAMES } from '../shell/status.js';
import { tagged } from '../sql/own-sql.js';
import { formatBytes, formatCount } from '../ui/format.js';
import { usePolled } from '../watching/use-polled.js';
import { useWatch } from '../watching/use-watch.js';

// Watched, since each poll of it would count in the hit rate beside it.
const FILE = tagged(
  `SELECT page_count * page_size AS bytes, freelist_count * page_size AS freeBytes, user_version AS version
   FROM pragma_page_count, pragma_page_size, pragma_freelist_count, pragma_user_version`,
);

const readStats = (db: Database): Promise<DatabaseStats> => db.stats();

export function StorageView(): ReactElement {
  const { state, storage, role } = useDatabaseStatus();
  const file = useWatch<Record<'bytes' | 'freeBytes' | 'version', number>>(FILE)?.rows?.[0];
  const stats = usePolled(readStats);
  const site = usePolled(getStorageInfo);
  const cache = stats?.statementCache;
  const hitRate = cache && cache.hits / Math.max(cache.hits + cache.misses, 1);

  return (
    <div role="group" aria-label="Figures" tabIndex={0} className="cards scroller">
      <Card
        title="Database size"
        headline={file && formatBytes(file.bytes)}
        facts={{
          Storage: storage && STORAGE_NAMES[storage],
          'Free pages': file && formatBytes(file.freeBytes),
          'User version': file && String(file.version),
        }}
      />
      <Card
        title="This tab's role"
        headline={role && { leader: 'Leader', follower: 'Follower' }[role]}
        facts={{
          State: state,
          'SQLite runs in': role && { leader: 'this tab', follower: 'another tab' }[role],
          "SQLite's memory": stats && formatBytes(stats.heapBytes),
        }}
      />
      <Card
        title="Statement cache hit rate"
        headline={hitRate === undefined ? undefined : `${Math.round(hitRate * 100)}%`}
        facts={{
          Hits: cache && formatCount(cache.hits),
          Misses: cache && formatCount(cache.misses),
          Statements: cache && `${formatCount(cache.size)} of ${formatCount(cache.capacity)}`,
        }}
      />
      <Card
        title="Used by this site"
        headline={site?.usage === undefined ? undefined : formatBytes(site.usage)}
        facts={{
          Quota: site?.quota === undefined ? undefined : formatBytes(site.quota),
          'On a full disk': site && (site.persisted ? 'kept' : 'may be cleared'),
        }}
      />
    </div>
  );
}

/** What is undefined is not known, as when the database has failed. */
interface CardProps {
  title: string;
  headline: string | undefined;
  facts: Record<string, string | undefined>;
}

function Card({ title, headline, facts }: CardProps): ReactElement {
  return (
    <div role="group" aria-label={title} className="card">
      <p className="caption">{title}</p>
      <p className="headline">{headline ?? '–'}</p>
      <dl>
        {Object.entries(facts).map(([name, value]) => (
          <div key={name}>
            <dt className="muted">{name}</dt>
            <dd>{value ?? '–'}</dd>
          </div>
        ))}
      </dl>
    </div>
  );
}
