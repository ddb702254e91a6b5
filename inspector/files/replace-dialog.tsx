import type { ReactElement } from 'react';
import { Button } from '../ui/button.js';
import { Dialog } from '../ui/dialog.js';
import { formatBytes } from '../ui/format.js';

interface ReplaceDialogProps {
  file: File;
  onReplace(): void;
  onClose(): void;
}

export function ReplaceDialog({ file, onReplace, onClose }: ReplaceDialogProps): ReactElement {
  return (
    <Dialog title="Replace the database?" onClose={onClose}>
      <p>
        <strong>{file.name}</strong> ({formatBytes(file.size)}) will take the place of all that is
        stored now, in every tab. This cannot be undone.
      </p>
      <div className="dialog-actions">
        <Button label="Cancel" tone="plain" onClick={onClose} />
        <Button label="Replace" tone="danger" onClick={onReplace} />
      </div>
    </Dialog>
  );
}
