import type { ReactElement } from 'react';
import { SqlText } from '../editor/sql-text.js';
import { Button } from '../ui/button.js';
import { Dialog } from '../ui/dialog.js';

interface HistoryDialogProps {
  entries: string[];
  onPick(sql: string): void;
  onClear(): void;
  onClose(): void;
}

export function HistoryDialog({
  entries,
  onPick,
  onClear,
  onClose,
}: HistoryDialogProps): ReactElement {
  return (
    <Dialog title="History" isWide onClose={onClose}>
      {entries.length === 0 ? (
        <p className="muted">What you run in this tab is listed here.</p>
      ) : (
        <ol className="history scroller">
          {entries.map((sql) => (
            <li key={sql}>
              <button type="button" onClick={() => onPick(sql)}>
                <SqlText sql={sql} />
              </button>
            </li>
          ))}
        </ol>
      )}
      <div className="dialog-actions">
        {entries.length > 0 && <Button label="Clear history" onClick={onClear} />}
        <Button label="Close" tone="plain" onClick={onClose} />
      </div>
    </Dialog>
  );
}
