import { useEffect, useState } from 'react';
import { useDatabase } from 'react-live-sqlite';
import { Switch } from './switch.js';

/** SQLite answers too soon for a wait to be seen. An open transaction holds up every other call. */
export function BusySwitch() {
  const db = useDatabase();
  const [isBusy, setBusy] = useState(false);
  useEffect(() => {
    if (!isBusy) return;
    let release: () => void;
    const released = new Promise<void>((resolve) => (release = resolve));
    db.transaction(() => released, { timeoutMs: Infinity }).catch(() => setBusy(false));
    return () => release();
  }, [db, isBusy]);
  return <Switch label="Keep the database busy" isOn={isBusy} onChange={setBusy} />;
}
