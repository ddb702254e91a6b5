import { useState, type FormEvent, type ReactElement } from 'react';
import { useCheckpoints, useDatabase, type Checkpoint } from '../../hooks/index.js';
import { Button } from '../ui/button.js';
import { Empty } from '../ui/empty.js';
import { ErrorNotice } from '../ui/error-notice.js';
import { ActionDialog } from './action-dialog.js';
import { useAction } from './use-action.js';

const TIME = new Intl.DateTimeFormat('en', {
  dateStyle: 'medium',
  timeStyle: 'medium',
  hourCycle: 'h23',
});

const nameOf = ({ label }: Checkpoint): string => label || 'Unnamed';

export function CheckpointsView(): ReactElement {
  const { history } = useDatabase();
  const { data: checkpoints, error } = useCheckpoints();
  const [asked, setAsked] = useState<{ to: 'restore' | 'drop'; checkpoint: Checkpoint }>();
  const [restored, setRestored] = useState<Checkpoint>();
  const close = (): void => setAsked(undefined);

  return (
    <>
      <NewCheckpoint />
      {error && <ErrorNotice error={error} />}
      {restored && (
        <div className="notice">
          <p role="status">Restored “{nameOf(restored)}”.</p>
          <Button label="Dismiss" onClick={() => setRestored(undefined)} />
        </div>
      )}
      {checkpoints?.length === 0 ? (
        <Empty title="No checkpoints yet">
          Make one, and you can put the recorded tables back as they are now.
        </Empty>
      ) : (
        <ol aria-label="Checkpoints" className="entries scroller">
          {[...(checkpoints ?? [])].reverse().map((checkpoint) => (
            <li key={checkpoint.id}>
              <div className="entry">
                <strong>{nameOf(checkpoint)}</strong>
                <p className="muted">{TIME.format(checkpoint.createdAt)}</p>
              </div>
              <Button
                label="Restore"
                tone="plain"
                onClick={() => setAsked({ to: 'restore', checkpoint })}
              />
              <Button label="Drop" onClick={() => setAsked({ to: 'drop', checkpoint })} />
            </li>
          ))}
        </ol>
      )}
      {asked?.to === 'restore' && (
        <ActionDialog
          title={`Restore “${nameOf(asked.checkpoint)}”?`}
          label="Restore"
          tone="danger"
          call={() =>
            history.restore(asked.checkpoint.id).then(() => setRestored(asked.checkpoint))
          }
          onClose={close}
        >
          <p>
            This <strong>takes back every change</strong> to the recorded tables since{' '}
            {TIME.format(asked.checkpoint.createdAt)}, in every tab. To keep a way back, make a
            checkpoint first.
          </p>
        </ActionDialog>
      )}
      {asked?.to === 'drop' && (
        <ActionDialog
          title={`Drop “${nameOf(asked.checkpoint)}”?`}
          label="Drop"
          tone="danger"
          call={() => history.dropCheckpoint(asked.checkpoint.id)}
          onClose={close}
        >
          <p>The tables stay as they are, but this checkpoint can never be restored.</p>
        </ActionDialog>
      )}
    </>
  );
}

function NewCheckpoint(): ReactElement {
  const { history } = useDatabase();
  const [label, setLabel] = useState('');
  const { run, isRunning, error } = useAction();

  function submit(event: FormEvent): void {
    event.preventDefault();
    // React would bubble it out of the shadow root, to a form of the application's.
    event.stopPropagation();
    void run(() => history.checkpoint(label.trim() || undefined)).then(
      (isDone) => isDone && setLabel((typed) => (typed === label ? '' : typed)),
    );
  }

  return (
    <>
      <form className="bar new-checkpoint" onSubmit={submit}>
        <input
          aria-label="Label"
          placeholder="Label (optional)"
          value={label}
          onChange={({ target }) => setLabel(target.value)}
        />
        <Button label="Make checkpoint" tone="primary" type="submit" disabled={isRunning} />
      </form>
      {error && <ErrorNotice error={error} />}
    </>
  );
}
