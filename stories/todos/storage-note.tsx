import { useDatabaseStatus } from 'react-live-sqlite';

export function StorageNote() {
  const { state, storage } = useDatabaseStatus();
  if (state !== 'ready') return null;
  return (
    <p className="storage-note muted">
      {storage === 'memory'
        ? 'In memory, apart from your own todos.'
        : 'Saved on this device, in SQLite.'}
    </p>
  );
}
