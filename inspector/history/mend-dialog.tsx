import { useState, type ReactElement } from 'react';
import { useDatabase, type Conflict, type SqlValue } from '../../hooks/index.js';
import { ActionDialog } from './action-dialog.js';

interface MendDialogProps {
  conflict: Conflict;
  onClose(): void;
}

/** Only the fields that were edited are sent, so every other value stays exact. */
export function MendDialog({ conflict, onClose }: MendDialogProps): ReactElement {
  const { history } = useDatabase();
  const [edits, setEdits] = useState<ReadonlyMap<string, string>>(new Map());
  const { table, key, row } = conflict;
  const fields = Object.entries(row).filter(
    ([column, value]) => !Object.hasOwn(key, column) && !(value instanceof Uint8Array),
  );

  function mend(): Promise<void> {
    const changes = [...edits].map(([column, text]) => [column, valueOf(text, row[column])]);
    return history.mend(conflict, Object.fromEntries(changes));
  }

  return (
    <ActionDialog
      title={`Mend this row of ${table}`}
      label="Write row"
      tone="primary"
      call={mend}
      onClose={onClose}
    >
      <p className="muted">It is written to its table if it then fits. Type NULL for no value.</p>
      <div className="fields">
        {fields.map(([column, value]) => {
          const text = String(value ?? 'NULL');
          // An input would drop the line breaks.
          const Field = text.includes('\n') ? 'textarea' : 'input';
          return (
            <label key={column}>
              {column}
              <Field
                tabIndex={0}
                spellCheck={false}
                value={edits.get(column) ?? text}
                onChange={({ target }) => setEdits(new Map(edits).set(column, target.value))}
              />
            </label>
          );
        })}
      </div>
    </ActionDialog>
  );
}

/** A number stays one, also in a column whose type would not convert it. */
function valueOf(text: string, before: SqlValue | undefined): SqlValue {
  if (text === 'NULL') return null;
  if (typeof before !== 'number' && typeof before !== 'bigint') return text;
  if (/^-?\d{1,18}$/.test(text)) return BigInt(text);
  return /^-?\d*\.\d+$/.test(text) ? Number(text) : text;
}
