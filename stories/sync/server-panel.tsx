import { ErrorMessage } from '../parts/error-message.js';
import { RowsTable } from '../parts/rows-table.js';
import { SERVER_ROWS } from './server-rows.js';
import type { Server } from './use-server.js';

export function ServerPanel({ rows, error }: Omit<Server, 'fetch'>) {
  return (
    <section className="card server-panel" aria-label="Server">
      <div>
        <h2>Server</h2>
        <p className="muted">PostgreSQL, running in this page as PGlite.</p>
        <pre>
          <code>{SERVER_ROWS}</code>
        </pre>
      </div>
      <div>
        {rows?.length ? (
          <RowsTable rows={rows} />
        ) : (
          !error && (
            <p className="muted">
              {rows ? 'No rows.' : 'Starting, which takes a few seconds. The lists work meanwhile.'}
            </p>
          )
        )}
        <ErrorMessage error={error} />
      </div>
    </section>
  );
}
