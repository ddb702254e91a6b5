import { useState } from 'react';
import { DatabaseProvider, useDatabase, useDatabaseStatus } from 'react-live-sqlite';
import { ChangePassphrase } from './change-passphrase.js';
import { Notes } from './notes.js';
import { StartAgain } from './start-again.js';
import { UnlockForm } from './unlock-form.js';
import './encryption.css';

const migrations = ['CREATE TABLE notes (id INTEGER PRIMARY KEY, body TEXT NOT NULL)'];

export function PrivateNotes({ name }: { name: string }) {
  // It is kept nowhere else, so a reload locks the notes too.
  const [passphrase, setPassphrase] = useState<string>();
  return (
    <main className="demo private-notes">
      <header>
        <h1>Private notes</h1>
        <p className="muted">Stored on this device, and unreadable without your passphrase.</p>
      </header>
      {passphrase ? (
        <DatabaseProvider name={name} migrations={migrations} encryption={{ passphrase }}>
          <Vault name={name} passphrase={passphrase} setPassphrase={setPassphrase} />
        </DatabaseProvider>
      ) : (
        <UnlockForm onUnlock={setPassphrase} />
      )}
    </main>
  );
}

interface VaultProps {
  name: string;
  passphrase: string;
  setPassphrase: (passphrase: string | undefined) => void;
}

function Vault({ name, passphrase, setPassphrase }: VaultProps) {
  const db = useDatabase();
  const { state, error } = useDatabaseStatus();
  const lock = () => setPassphrase(undefined);
  // The provider opens again only for another passphrase. A failure shows in the status.
  const unlock = (typed: string) =>
    typed === passphrase ? void db.retry().catch(() => {}) : setPassphrase(typed);

  if (state === 'opening') return <UnlockForm onUnlock={setPassphrase} isBusy />;
  if (state === 'ready') {
    return (
      <>
        <Notes onLock={lock} />
        <ChangePassphrase onChanged={setPassphrase} />
      </>
    );
  }
  const isWrong = error?.code === 'WRONG_KEY';
  return (
    <>
      <UnlockForm
        onUnlock={unlock}
        problem={isWrong ? 'The passphrase is wrong, or has been changed.' : error?.message}
      />
      {isWrong && <StartAgain name={name} onDeleted={lock} />}
    </>
  );
}
