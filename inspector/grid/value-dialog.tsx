import { useEffect, useRef, useState, type ReactElement } from 'react';
import type { SqlValue } from '../../hooks/index.js';
import { download } from '../files/download.js';
import { Button } from '../ui/button.js';
import { Dialog } from '../ui/dialog.js';
import { ErrorNotice } from '../ui/error-notice.js';
import { formatCount, plural } from '../ui/format.js';
import { hexOf } from './cell.js';

/** Laying out megabytes of text at once would freeze the page. */
const SHOWN_AT_ONCE = 50_000;

export interface OpenedValue {
  column: string;
  row: number;
  read(signal: AbortSignal): Promise<SqlValue>;
}

/** All of one cell's value. */
export function ValueDialog({
  column,
  row,
  read,
  onClose,
}: OpenedValue & { onClose(): void }): ReactElement {
  const [{ value, error }, setAnswer] = useState<{ value?: SqlValue; error?: Error }>({});
  const [limit, setLimit] = useState(SHOWN_AT_ONCE);
  const text = useRef<HTMLPreElement>(null);
  useEffect(() => {
    const control = new AbortController();
    read(control.signal).then(
      (whole) => setAnswer({ value: whole }),
      (failure: Error) => control.signal.aborted || setAnswer({ error: failure }),
    );
    return () => control.abort();
  }, [read]);

  const content = typeof value === 'string' || value instanceof Uint8Array ? value : undefined;
  const save = (): string =>
    download(new Blob([content as BlobPart]), column, typeof content === 'string' ? 'txt' : 'bin');

  function showMore(): void {
    setLimit(limit * 2);
    // The button may be about to go.
    text.current!.focus();
  }

  return (
    <Dialog title={`${column}, row ${formatCount(row + 1)}`} isWide onClose={onClose}>
      {error && <ErrorNotice error={error} />}
      <pre ref={text} role="group" aria-label="Value" tabIndex={0} className="value scroller">
        {value !== undefined && textOf(value, limit)}
      </pre>
      <div className="dialog-actions">
        <span className="muted spacer">{value !== undefined && typeOf(value)}</span>
        {content && content.length > limit && <Button label="Show more" onClick={showMore} />}
        {content && <Button label="Download" icon="save" onClick={save} />}
        <Button label="Close" tone="plain" onClick={onClose} />
      </div>
    </Dialog>
  );
}

function textOf(value: SqlValue, limit: number): string {
  if (value instanceof Uint8Array) return hexOf(value.subarray(0, limit), ' ');
  return String(value ?? 'NULL').slice(0, limit);
}

function typeOf(value: SqlValue): string {
  if (value === null) return 'No value';
  if (typeof value === 'string') return `Text, ${plural(value.length, 'character')}`;
  if (value instanceof Uint8Array) return `Blob, ${plural(value.length, 'byte')}`;
  return typeof value === 'bigint' ? 'Integer, read as a bigint' : 'Number';
}
