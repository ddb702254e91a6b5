import { useState } from 'react';
import { PassphraseField } from './passphrase-field.js';

interface UnlockFormProps {
  onUnlock: (passphrase: string) => void;
  isBusy?: boolean;
  problem?: string;
}

export function UnlockForm({ onUnlock, isBusy, problem }: UnlockFormProps) {
  const [draft, setDraft] = useState('');
  return (
    <section className="card">
      <form onSubmit={(event) => (event.preventDefault(), onUnlock(draft))}>
        <PassphraseField
          label="Passphrase"
          autoComplete="current-password"
          autoFocus

          readOnly={isBusy}
          value={draft}
          onChange={({ target }) => setDraft(target.value)}
        />
        <button className="button" disabled={isBusy}>
          {isBusy ? 'Unlocking…' : 'Unlock'}
        </button>
      </form>
      {problem ? (
        <p className="alert" role="alert">
          {problem}
        </p>
      ) : (
        <p className="muted hint">First visit? Choose one. If you lose it, the notes are lost.</p>
      )}
    </section>
  );
}
