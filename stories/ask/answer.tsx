import { useState } from 'react';
import { skipToken, useQuery } from 'react-live-sqlite';
import type { AskResult } from 'react-live-sqlite/ask';
import { ErrorMessage } from '../parts/error-message.js';
import { RowsTable } from '../parts/rows-table.js';

/** The query is shown first, and runs when the user says so. */
export function Answer({ sql, explanation }: AskResult) {
  const [isRunning, setRunning] = useState(false);
  const { data: rows, error } = useQuery(isRunning ? sql : skipToken);
  return (
    <section className="card" aria-label="Answer">
      <header>
        <p>{explanation}</p>
        <button className="button" onClick={() => setRunning(!isRunning)}>
          {isRunning ? 'Hide rows' : 'Run'}
        </button>
      </header>
      <pre>
        <code>{sql}</code>
      </pre>
      {rows?.[0] && <RowsTable rows={rows} />}
      <ErrorMessage error={error} />
    </section>
  );
}
