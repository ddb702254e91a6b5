import { useEffect } from 'react';
import { useUndo } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';

/** What is typed in these is not in the database, so while they hold text, Ctrl+Z is the browser's. */
const UNSTORED_FIELDS = ':is(input, textarea):not(.issue-form *)';

export function UndoButtons() {
  const { undo, redo, canUndo, canRedo, error } = useUndo();

  useEffect(() => {
    function onKeyDown(event: KeyboardEvent) {
      if (!(event.ctrlKey || event.metaKey) || event.altKey || event.key.toLowerCase() !== 'z')
        return;
      const field = (event.target as Element).closest<HTMLInputElement>(UNSTORED_FIELDS);
      if (field?.value) return;
      event.preventDefault();
      void (event.shiftKey ? redo() : undo());
    }
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, [undo, redo]);

  return (
    <>
      <button className="button soft" title="Ctrl+Z" disabled={!canUndo} onClick={undo}>
        Undo
      </button>
      <button className="button soft" title="Ctrl+Shift+Z" disabled={!canRedo} onClick={redo}>
        Redo
      </button>
      <ErrorMessage error={error} />
    </>
  );
}
