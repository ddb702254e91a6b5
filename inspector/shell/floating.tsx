import { useState, type KeyboardEvent, type ReactElement } from 'react';
import { Icon } from '../ui/icon.js';

interface FloatingProps {
  children(close: () => void): ReactElement;
}

/** A button in the window's corner. The panel exists only while it is open. */
export function Floating({ children }: FloatingProps): ReactElement {
  const [state, setState] = useState<'unopened' | 'open' | 'closed'>('unopened');
  const close = (): void => setState('closed');

  function closeOnEscape(event: KeyboardEvent): void {
    // A dialog or a list of completions takes its own Escape first.
    if (event.key === 'Escape' && !event.isDefaultPrevented()) close();
  }

  return state === 'open' ? (
    <div className="dock" onKeyDown={closeOnEscape}>
      {children(close)}
    </div>
  ) : (
    <button
      type="button"
      className="launcher"
      aria-label="Open database inspector"
      title="Open database inspector"
      autoFocus={state === 'closed'}
      onClick={() => setState('open')}
    >
      <Icon name="database" />
    </button>
  );
}
