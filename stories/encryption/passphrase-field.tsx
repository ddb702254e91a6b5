import { useId, useState, type ComponentProps } from 'react';

/** It can be shown, since a typing error in a new passphrase would lose the notes. */
export function PassphraseField({ label, ...input }: { label: string } & ComponentProps<'input'>) {
  const id = useId();
  const [isShown, setShown] = useState(false);
  return (
    <div className="passphrase-field">
      <label htmlFor={id}>{label}</label>
      <button type="button" onClick={() => setShown(!isShown)}>
        {isShown ? 'Hide' : 'Show'}
      </button>
      <input id={id} type={isShown ? 'text' : 'password'} spellCheck={false} required {...input} />
    </div>
  );
}
