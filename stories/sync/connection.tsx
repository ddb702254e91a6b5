import { useEffect, useState } from 'react';
import { useSync } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';
import type { Server } from './use-server.js';

const LABELS = {
  syncing: 'Syncing',
  synced: 'Synced',
  offline: 'Offline',
  failed: 'Failed',
  stopped: 'Stopped',
};

/** An application needs only `useSync({ url })`. The rest stands in for a network. */
export function Connection({ name, server }: { name: string; server: Server }) {
  const [isOnline, setIsOnline] = useState(true);
  const { state, pending, error, now } = useSync({
    url: '/api/sync',
    fetch: (url, init) =>
      isOnline ? server.fetch(url, init) : Promise.reject(new TypeError('the switch is off')),
  });
  // Sync hears by itself when a real network comes or goes.
  useEffect(() => void now(), [isOnline, now]);

  return (
    <>
      <div className="connection">
        <h2>{name}</h2>
        <label>
          Network
          <input
            type="checkbox"
            role="switch"
            checked={isOnline}
            onChange={(event) => setIsOnline(event.target.checked)}
          />
        </label>
        <p role="status">
          <strong data-state={state}>{LABELS[state]}</strong>{' '}
          <span className="muted">
            {pending === 0 ? 'Nothing' : `${pending} ${pending === 1 ? 'row' : 'rows'}`} to send
          </span>
        </p>
      </div>
      <ErrorMessage error={state === 'failed' ? error! : null} />
    </>
  );
}
