import { useId, useState, type FormEvent, type ReactElement } from 'react';
import type { TableSchema } from '../../hooks/index.js';
import { Button } from '../ui/button.js';
import { Dialog } from '../ui/dialog.js';

interface ImportCsvDialogProps {
  file: File;
  schema: TableSchema[];
  onImport(table: string): void;
  onClose(): void;
}

export function ImportCsvDialog({
  file,
  schema,
  onImport,
  onClose,
}: ImportCsvDialogProps): ReactElement {
  const [typed, setTyped] = useState(() => file.name.replace(/\.\w+$/, ''));
  const listId = useId();
  const table = typed.trim();
  const tables = schema.filter(({ type }) => type !== 'view').map(({ name }) => name);
  const exists = tables.some((name) => name.toLowerCase() === table.toLowerCase());

  function submit(event: FormEvent): void {
    event.preventDefault();
    // React would bubble it out of the shadow root, to a form of the application's.
    event.stopPropagation();
    onImport(table);
  }

  return (
    <Dialog title={`Import ${file.name}`} onClose={onClose}>
      <form onSubmit={submit}>
        <label>
          Table
          <input
            list={listId}
            value={typed}
            spellCheck={false}
            onChange={({ target }) => setTyped(target.value)}
          />
        </label>
        <datalist id={listId}>
          {tables.map((name) => (
            <option key={name} value={name} />
          ))}
        </datalist>
        <p className="muted">
          {exists
            ? 'The rows are added to those that this table has.'
            : 'A new table is made, with the columns of the file.'}
        </p>
        <div className="dialog-actions">
          <Button label="Cancel" tone="plain" onClick={onClose} />
          <Button label="Import" tone="primary" type="submit" disabled={table === ''} />
        </div>
      </form>
    </Dialog>
  );
}
