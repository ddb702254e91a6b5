import type { ReactElement } from 'react';
import { Button } from '../ui/button.js';
import { Dialog } from '../ui/dialog.js';

interface ResetDialogProps {
  onReset(): void;
  onClose(): void;
}

export function ResetDialog({ onReset, onClose }: ResetDialogProps): ReactElement {
  return (
    <Dialog title="Reset the database?" onClose={onClose}>
      <p>
        This <strong>deletes all its data</strong>, in every tab, and runs the migrations from the
        start. It cannot be undone.
      </p>
      <div className="dialog-actions">
        <Button label="Cancel" tone="plain" onClick={onClose} />
        <Button label="Delete and reset" tone="danger" onClick={onReset} />
      </div>
    </Dialog>
  );
}
