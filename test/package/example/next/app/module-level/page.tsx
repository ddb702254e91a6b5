'use client';

import { DatabaseProvider, openDatabase } from 'react-live-sqlite';
import { migrations } from '../schema';
import { Todos } from '../todos';

// The server runs this line too.
const db = openDatabase({ name: 'module-level', migrations });

export default function Page() {
  return (
    <DatabaseProvider database={db}>
      <Todos />
    </DatabaseProvider>
  );
}
