import type { ReactElement } from 'react';
import { useDatabase, useDatabaseStatus } from '../../hooks/index.js';
import { Button } from '../ui/button.js';
import { ErrorNotice } from '../ui/error-notice.js';

export const STORAGE_NAMES = {
  opfs: 'OPFS',
  indexeddb: 'IndexedDB',
  memory: 'Memory',
  file: 'File',
};

/** Where the database is kept and this tab's role, or else why it is not ready. */
export function StatusBadge(): ReactElement {
  const { state, storage, role } = useDatabaseStatus();
  return (
    <span className="status" data-state={state}>
      <span className="dot" />
      {state === 'ready' && storage ? `${STORAGE_NAMES[storage]} · ${role}` : state}
    </span>
  );
}

export function StatusProblem(): ReactElement | null {
  const db = useDatabase();
  const { state, error } = useDatabaseStatus();
  if (!error) return null;
  // A second failure comes back as the status.
  const retry = (): void => void db.retry().catch(() => {});
  return (
    <ErrorNotice error={error}>
      {state === 'failed' && <Button label="Try again" tone="plain" onClick={retry} />}
    </ErrorNotice>
  );
}
