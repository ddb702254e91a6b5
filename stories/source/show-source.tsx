import { lazy, Suspense, useRef, useState } from 'react';
import './source.css';

// The highlighter and the files' texts load only for those who ask.
const SourceBrowser = lazy(() => import('./source-browser.js'));

/** A button that opens the files of the stories with this title, over the running demo. */
export function ShowSource({ title }: { title: string }) {
  const dialogRef = useRef<HTMLDialogElement>(null);
  const [isOpen, setOpen] = useState(false);

  function open() {
    setOpen(true);
    dialogRef.current?.showModal();
  }

  return (
    <>
      <button className="button soft show-source" onClick={open}>
        <code aria-hidden>{'</>'}</code> Show source
      </button>
      <dialog
        ref={dialogRef}
        className="source"
        aria-label="Source"
        closedby="any"
        onClose={() => setOpen(false)}
      >
        <header>
          <h2>Source</h2>
          <button className="button soft" onClick={() => dialogRef.current?.close()}>
            Close
          </button>
        </header>
        <Suspense fallback={<p className="muted">Loading…</p>}>
          {isOpen && <SourceBrowser key={title} title={title} />}
        </Suspense>
      </dialog>
    </>
  );
}
