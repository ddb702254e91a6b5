import { useEffect, useId, useRef } from 'react';
import type { KeyboardEvent, ReactElement, ReactNode } from 'react';

const FOCUSABLE = 'button, input, [tabindex="0"]';

interface DialogProps {
  title: string;
  isWide?: boolean;
  onClose(): void;
  children: ReactNode;
}

/** Covers the panel and not the page, which a modal `<dialog>` would. */
export function Dialog({ title, isWide, onClose, children }: DialogProps): ReactElement {
  const ref = useRef<HTMLDivElement>(null);
  const titleId = useId();

  useEffect(() => {
    const dialog = ref.current!;
    const opener = (dialog.getRootNode() as ShadowRoot).activeElement as HTMLElement | null;
    (dialog.querySelector<HTMLElement>(FOCUSABLE) ?? dialog).focus();
    return () => opener?.focus({ preventScroll: true });
  }, []);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === 'Escape') {
      event.preventDefault();
      onClose();
    } else if (event.key === 'Tab') {
      const stops = [...ref.current!.querySelectorAll<HTMLElement>(FOCUSABLE)];
      if (event.shiftKey) stops.reverse();
      if (event.target !== stops.at(-1) && event.target !== ref.current) return;
      event.preventDefault();
      stops[0]?.focus();
    }
  }

  return (
    <div
      className="backdrop"
      // The second click of the double click that opened it may land here.
      onClick={({ target, currentTarget, detail }) => {
        if (target === currentTarget && detail === 1) onClose();
      }}
    >
      <div
        ref={ref}
        role="dialog"
        aria-modal="true"
        aria-labelledby={titleId}
        tabIndex={-1}
        className={isWide ? 'dialog wide' : 'dialog'}
        onKeyDown={onKeyDown}
      >
        <div id={titleId} className="dialog-title">
          {title}
        </div>
        {children}
      </div>
    </div>
  );
}
