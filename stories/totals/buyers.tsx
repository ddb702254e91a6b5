import { useState } from 'react';
import { useQueryOne } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';
import { formatCount } from './format.js';
import { UpkeepNote } from './upkeep-note.js';

export const BUYERS = 'SELECT count(DISTINCT buyer) AS buyers FROM sales';

export function Buyers({ throttleMs }: { throttleMs: number }) {
  const [isOn, setOn] = useState(false);
  return (
    <section className="card">
      <header>
        <h2>A query that must rerun</h2>
        <button className="button soft" onClick={() => setOn(!isOn)}>
          {isOn ? 'Stop counting' : 'Count buyers'}
        </button>
      </header>
      <p className="muted">
        Counting distinct buyers reads every row. With <code>throttleMs: {throttleMs}</code> it
        rests between runs, and only an edit that comes during one has to wait.
      </p>
      {isOn && <BuyerCount throttleMs={throttleMs} />}
    </section>
  );
}

function BuyerCount({ throttleMs }: { throttleMs: number }) {
  const { data, error } = useQueryOne<{ buyers: number }>(BUYERS, [], { throttleMs });
  return (
    <>
      <ErrorMessage error={error} />
      <dl className="figures">
        <div>
          <dt className="muted">Buyers</dt>
          <dd>{data ? formatCount(data.buyers) : '–'}</dd>
        </div>
      </dl>
      <pre>
        <code>{BUYERS}</code>
      </pre>
      <UpkeepNote sql={BUYERS} />
    </>
  );
}
