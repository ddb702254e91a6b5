import { useState, type ReactElement } from 'react';
import { useConflicts, useDatabase, type Conflict } from '../../hooks/index.js';
import { lookOf } from '../grid/cell.js';
import { Button } from '../ui/button.js';
import { Empty } from '../ui/empty.js';
import { ErrorNotice } from '../ui/error-notice.js';
import { plural } from '../ui/format.js';
import { ActionDialog } from './action-dialog.js';
import { MendDialog } from './mend-dialog.js';

const MAX_SHOWN = 100;

const EXPLANATIONS: Record<Conflict['reason'], string> = {
  unique: 'An older row has one of its unique values.',
  orphan: 'Its parent is missing.',
  check: 'A CHECK, NOT NULL, type or trigger refuses it.',
  deleted: 'It was edited here, and deleted on another device.',
  replaced: 'Another device inserted a row with the same key.',
  refused: 'The sync server did not take this change.',
};

const SET_ASIDE = 'It is deleted, here and on every other device.';
const FORGOTTEN = 'This version of it is forgotten, and the table stays as it is.';
const DISCARDING: Record<Conflict['reason'], string> = {
  unique: SET_ASIDE,
  orphan: SET_ASIDE,
  check: SET_ASIDE,
  deleted: FORGOTTEN,
  replaced: FORGOTTEN,
  refused: "The server's version takes its place, or it is removed if the server has none.",
};

export function ConflictsView(): ReactElement {
  const { history } = useDatabase();
  const { data: conflicts, error } = useConflicts();
  const [asked, setAsked] = useState<{ to: 'mend' | 'discard'; conflict: Conflict }>();
  const close = (): void => setAsked(undefined);

  return (
    <>
      {error && <ErrorNotice error={error} />}
      {conflicts?.length === 0 && (
        <Empty title="No conflicts">
          A row that does not fit after a merge, or loses to another device, is listed here.
        </Empty>
      )}
      {conflicts && conflicts.length > 0 && (
        <>
          <div className="bar">
            <p>
              {plural(conflicts.length, 'conflict')}
              {conflicts.length > MAX_SHOWN && (
                <span className="muted"> · the first {MAX_SHOWN} are shown</span>
              )}
            </p>
          </div>
          <ol aria-label="Conflicts" className="entries scroller">
            {conflicts.slice(0, MAX_SHOWN).map((conflict, at) => (
              <li key={at}>
                <ConflictEntry conflict={conflict} />
                <Button
                  label="Mend"
                  tone="plain"
                  onClick={() => setAsked({ to: 'mend', conflict })}
                />
                <Button label="Discard" onClick={() => setAsked({ to: 'discard', conflict })} />
              </li>
            ))}
          </ol>
        </>
      )}
      {asked?.to === 'mend' && <MendDialog conflict={asked.conflict} onClose={close} />}
      {asked?.to === 'discard' && (
        <ActionDialog
          title={`Discard this row of ${asked.conflict.table}?`}
          label="Discard"
          tone="danger"
          call={() => history.discard(asked.conflict)}
          onClose={close}
        >
          <p>{DISCARDING[asked.conflict.reason]} That cannot be undone.</p>
        </ActionDialog>
      )}
    </>
  );
}

function ConflictEntry({ conflict: { table, row, reason } }: { conflict: Conflict }): ReactElement {
  return (
    <div className="entry">
      <div className="badges">
        <span className="badge accent">{table}</span>
        <span className="badge warn">{reason}</span>
        {EXPLANATIONS[reason]}
      </div>
      <dl>
        {Object.entries(row).map(([column, value]) => (
          <div key={column}>
            <dt className="muted">{column}</dt>
            <dd>
              <code>{lookOf({ value }).text}</code>
            </dd>
          </div>
        ))}
      </dl>
    </div>
  );
}
