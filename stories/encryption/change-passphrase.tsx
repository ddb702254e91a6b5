import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { useDatabase } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';
import { PassphraseField } from './passphrase-field.js';

export function ChangePassphrase({ onChanged }: { onChanged: (passphrase: string) => void }) {
  const database = useDatabase();
  const [draft, setDraft] = useState('');
  // The passphrase is no variable of the mutation, which TanStack's devtools would show.
  const change = useMutation({
    networkMode: 'always',
    async mutationFn() {
      await database.changeEncryption({ passphrase: draft });
      // Only now: the provider keeps a client that has this passphrase already.
      onChanged(draft);
      setDraft('');
    },
  });

  return (
    <section className="card">
      <form onSubmit={(event) => (event.preventDefault(), change.mutate())}>
        <PassphraseField
          label="New passphrase"
          autoComplete="new-password"

          readOnly={change.isPending}
          value={draft}
          onChange={({ target }) => setDraft(target.value)}
        />
        <button className="button" disabled={change.isPending}>
          {change.isPending ? 'Changing…' : 'Change'}
        </button>
      </form>
      <p className="muted hint" role="status">
        {change.isSuccess && !draft
          ? 'Changed. The old passphrase no longer unlocks the notes.'
          : 'Your other tabs will ask for the new one.'}
      </p>
      <ErrorMessage error={change.error} />
    </section>
  );
}
