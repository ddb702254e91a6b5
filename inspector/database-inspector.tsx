import { useState, type ReactElement } from 'react';
import type { Generate } from '../src/addons/ask/index.js';
import { Floating } from './shell/floating.js';
import { Panel } from './shell/panel.js';
import { ShadowHost } from './shell/shadow-host.js';

export interface DatabaseInspectorProps {
  /** Puts the panel behind a button in the window's corner. Until it is opened, nothing runs. */
  floating?: boolean;
  /** Default: `'system'`. */
  theme?: 'light' | 'dark' | 'system';
  /** Calls your model, as for `ask`. With it there is an Ask box, which writes a query into the editor. */
  generate?: Generate;
}

/** A developer tool for the provider's database: its schema, a SQL editor, and what is live. */
export function DatabaseInspector({
  floating = false,
  theme = 'system',
  generate,
}: DatabaseInspectorProps): ReactElement {
  // Kept here, so that what was typed outlasts a closed panel.
  const [draft, setDraft] = useState('');
  const panel = (onClose?: () => void): ReactElement => (
    <Panel draft={draft} onLeaveDraft={setDraft} generate={generate} onClose={onClose} />
  );
  return (
    <ShadowHost isFloating={floating} theme={theme}>
      {floating ? <Floating>{panel}</Floating> : panel()}
    </ShadowHost>
  );
}
