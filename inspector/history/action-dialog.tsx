import type { FormEvent, ReactElement, ReactNode } from 'react';
import { Button } from '../ui/button.js';
import { Dialog } from '../ui/dialog.js';
import { ErrorNotice } from '../ui/error-notice.js';
import { useAction } from './use-action.js';

interface ActionDialogProps {
  title: string;
  /** Of the button that makes the call. */
  label: string;
  tone: 'primary' | 'danger';
  call(): Promise<unknown>;
  onClose(): void;
  children: ReactNode;
}

/** Asks before a call, and stays open with the reason if that is refused. */
export function ActionDialog(props: ActionDialogProps): ReactElement {
  const { title, label, tone, call, onClose, children } = props;
  const { run, isRunning, error } = useAction();

  function submit(event: FormEvent): void {
    event.preventDefault();
    // React would bubble it out of the shadow root, to a form of the application's.
    event.stopPropagation();
    void run(call).then((isDone) => isDone && onClose());
  }

  return (
    <Dialog title={title} onClose={onClose}>
      <form className="action-form" onSubmit={submit}>
        {children}
        {error && <ErrorNotice error={error} />}
        <div className="dialog-actions">
          <Button label="Cancel" tone="plain" onClick={onClose} />
          <Button label={label} tone={tone} type="submit" disabled={isRunning} />
        </div>
      </form>
    </Dialog>
  );
}
