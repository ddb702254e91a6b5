import { useState } from 'react';
import { useQuery } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';
import { RowsTable } from '../parts/rows-table.js';

const SHOWN_ROWS = 6;

export function QueryBox({ query, onRun }: { query: string; onRun: (query: string) => void }) {
  const [draft, setDraft] = useState(query);
  const inner = `(${query.replace(/[;\s]+$/, '')}\n)`;
  const { data: rows, error } = useQuery(`SELECT * FROM ${inner} LIMIT ${SHOWN_ROWS}`);
  const count = useQuery<{ n: number }>(`SELECT count(*) AS n FROM ${inner}`).data?.[0]?.n;
  return (
    <section className="card">
      <form onSubmit={(event) => (event.preventDefault(), onRun(draft))}>
        <input
          aria-label="Query"
          required
          spellCheck={false}
          value={draft}
          onChange={({ target }) => setDraft(target.value)}
        />
        <button className="button">Run</button>
      </form>
      {rows?.[0] && (
        <div className="rows" role="group" aria-label="Result" tabIndex={0}>
          <RowsTable rows={rows} />
        </div>
      )}
      {count !== undefined && <p className="muted count">Rows: {count.toLocaleString('en')}</p>}
      <ErrorMessage error={error} />
    </section>
  );
}
