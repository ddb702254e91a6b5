import { useQueryErrorResetBoundary } from '@tanstack/react-query';
import { Suspense, useState, useTransition } from 'react';
import { sql, useMutation, useSuspenseQuery } from 'react-live-sqlite';
import { ErrorMessage } from '../../parts/error-message.js';
import { BusySwitch } from '../parts/busy-switch.js';
import { Demo } from '../parts/demo.js';
import { ErrorBoundary } from '../parts/error-boundary.js';
import { Switch } from '../parts/switch.js';

export const migrations = [
  `CREATE TABLE trains (id INTEGER PRIMARY KEY, origin TEXT, destination TEXT, leaves TEXT, delay INTEGER DEFAULT 0);
   INSERT INTO trains (origin, destination, leaves) VALUES
     ('Basel', 'Paris', '08:34'), ('Basel', 'Hamburg', '09:13'),
     ('Milan', 'Rome', '08:10'), ('Milan', 'Venice', '08:45')`,
];

interface Train {
  id: number;
  destination: string;
  leaves: string;
  delay: number;
}

function Board({ station }: { station: string }) {
  const { data: trains } = useSuspenseQuery<Train>(
    sql`SELECT * FROM trains WHERE origin = ${station} ORDER BY leaves`,
  );
  const postpone = useMutation('UPDATE trains SET delay = delay + 5 WHERE id = ?');
  const hideTable = useMutation('ALTER TABLE trains RENAME TO hidden');
  return (
    <>
      <header className="row">
        <h2>From {station}</h2>
        <button className="button soft" onClick={() => hideTable.mutate()}>
          Break the query
        </button>
      </header>
      <ul>
        {trains.map(({ id, destination, leaves, delay }) => (
          <li key={id} className="row">
            <span>
              {destination} <small>{leaves}</small>
            </span>
            <span className={delay ? 'badge bad' : 'badge'}>
              {delay ? `${delay} min late` : 'On time'}
            </span>
            <button
              className="button soft"
              aria-label={`Delay ${destination}`}
              onClick={() => postpone.mutate([id])}
            >
              Delay
            </button>
          </li>
        ))}
      </ul>
      <ErrorMessage error={postpone.error ?? hideTable.error} />
    </>
  );
}

function Failure({ error, retry }: { error: Error; retry: () => void }) {
  const restoreTable = useMutation('ALTER TABLE hidden RENAME TO trains', { onSuccess: retry });
  return (
    <>
      <header className="row">
        <h2>No departures to show</h2>
        <button className="button soft" onClick={() => restoreTable.mutate()}>
          Mend and retry
        </button>
      </header>
      <ErrorMessage error={restoreTable.error ?? error} />
    </>
  );
}

export function Departures() {
  const [station, setStation] = useState('Basel');
  const [usesTransition, setUsesTransition] = useState(false);
  const [isPending, startTransition] = useTransition();
  const { reset } = useQueryErrorResetBoundary();

  function choose(next: string) {
    if (usesTransition) startTransition(() => setStation(next));
    else setStation(next);
  }

  return (
    <Demo
      title="Departures"
      about="The board suspends until it has rows, and never again for a write. Keep the database busy and change station to see the wait, with a transition or without."
    >
      <div className="controls">
        <BusySwitch />
        <Switch
          label="Change station in a transition"
          isOn={usesTransition}
          onChange={setUsesTransition}
        />
      </div>
      <div className="controls" role="group" aria-label="Station">
        {['Basel', 'Milan'].map((name) => (
          <button
            key={name}
            className="button soft"
            aria-pressed={name === station}
            onClick={() => choose(name)}
          >
            {name}
          </button>
        ))}
      </div>
      <section className="card" aria-label="Board" aria-busy={isPending}>
        <ErrorBoundary
          onReset={reset}
          fallback={(error, retry) => <Failure error={error} retry={retry} />}
        >
          <Suspense fallback={<p className="placeholder">Loading…</p>}>
            <Board station={station} />
          </Suspense>
        </ErrorBoundary>
      </section>
    </Demo>
  );
}
