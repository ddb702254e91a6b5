'use client';

import { DatabaseProvider, useQuery } from 'react-live-sqlite';
import { migrations } from '../schema';
import { Todos } from '../todos';

function worker() {
  if (typeof window === 'undefined') console.error('The server opened a database.');
  return new Worker(new URL('./database.worker.ts', import.meta.url), { type: 'module' });
}

// Only a database in memory could open on a server, so one is here to tell if it does.
export default function Page() {
  return (
    <>
      <DatabaseProvider name="own-worker" migrations={migrations} worker={worker}>
        <Todos />
      </DatabaseProvider>
      <DatabaseProvider storage="memory" worker={worker}>
        <Probe />
      </DatabaseProvider>
    </>
  );
}

function Probe() {
  return <span>{useQuery('SELECT 1').status}</span>;
}
