import { useCallback, useState } from 'react';
import type { KeyboardEvent, ReactElement, ReactNode } from 'react';
import { createPortal } from 'react-dom';
import { styleSheetFor } from './style-sheet.js';

interface ShadowHostProps {
  isFloating: boolean;
  theme: string;
  children: ReactNode;
}

/** Keeps its children's styles and the page's apart. A server renders the empty host. */
export function ShadowHost({ isFloating, theme, children }: ShadowHostProps): ReactElement {
  const [shadow, setShadow] = useState<ShadowRoot>();
  const attach = useCallback((host: HTMLElement | null) => {
    if (host) setShadow(host.shadowRoot ?? createShadow(host));
  }, []);
  const content = (
    <div className="root" lang="en" data-theme={theme} onKeyDown={keepTypingInside}>
      {children}
    </div>
  );
  return (
    <div ref={attach} data-database-inspector={isFloating ? 'floating' : 'inline'}>
      {shadow && createPortal(content, shadow)}
    </div>
  );
}

function createShadow(host: HTMLElement): ShadowRoot {
  const shadow = host.attachShadow({ mode: 'open' });
  // jsdom has no constructed sheets, and an application's tests need no styles.
  if (shadow.adoptedStyleSheets) shadow.adoptedStyleSheets = [styleSheetFor(host.ownerDocument)];
  return shadow;
}

/** To the page, a key comes from the host and not from a field, so its shortcuts would take it. */
function keepTypingInside(event: KeyboardEvent): void {
  if (event.key.length === 1 && !event.ctrlKey && !event.metaKey) event.stopPropagation();
}
