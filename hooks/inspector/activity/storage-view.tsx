import type { ReactElement } from 'react';
import { getStorageInfo, useDatabaseStatus } from '../../index.js';
import type { Database, DatabaseStats } from '../../index.js';
import { STORAGE_NAMES } from '../shell/status.js';
import { tagged } from '../sql/own-sql.js';
import { formatBytes, formatCount } from '../ui/format.js';
import { usePolled } from '../watching/use-polled.js';

interface Figures extends DatabaseStats {
  bytes: number;
  freeBytes: number;
  userVersion: number;
}

// Pragmas bypass the statement cache, so that looking at its hit rate does not change it.
async function readFigures(db: Database): Promise<Figures> {
  const pragma = async (name: string): Promise<number> =>
    (await db.queryOne(tagged(`PRAGMA ${name}`)))![name] as number;
  const [stats, pageSize, pages, freePages, userVersion] = await Promise.all([
    db.stats(),
    pragma('page_size'),
    pragma('page_count'),
    pragma('freelist_count'),
    pragma('user_version'),
  ]);
  return { ...stats, bytes: pages * pageSize, freeBytes: freePages * pageSize, userVersion };
}

export function StorageView(): ReactElement {
  const { state, storage, role } = useDatabaseStatus();
  const figures = usePolled(readFigures);
  const site = usePolled(getStorageInfo);
  const cache = figures?.statementCache;
  const hitRate = cache && cache.hits / Math.max(cache.hits + cache.misses, 1);

  return (
    <div role="group" aria-label="Figures" tabIndex={0} className="cards scroller">
      <Card
        title="Database size"
        headline={figures && formatBytes(figures.bytes)}
        facts={{
          Storage: storage && STORAGE_NAMES[storage],
          'Free pages': figures && formatBytes(figures.freeBytes),
          'User version': figures && String(figures.userVersion),
        }}
      />
      <Card
        title="This tab's role"
        headline={role && { leader: 'Leader', follower: 'Follower' }[role]}
        facts={{
          State: state,
          'SQLite runs in': role && { leader: 'this tab', follower: 'another tab' }[role],
          "SQLite's memory": figures && formatBytes(figures.heapBytes),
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
