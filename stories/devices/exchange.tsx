import { useTransfer, type DeltaResult } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';

export interface ExchangeProps {
  name: string;
  other: string;
  /** The other device's last file, until it is imported. */
  received: File | undefined;
  onSend: (file: File) => void;
  onImported: () => void;
}

/** The page hands the file over. Between real devices, a download or a message would. */
export function Exchange({ name, other, received, onSend, onImported }: ExchangeProps) {
  const send = useTransfer((db) => db.history.exportDelta(), {
    onSuccess: (delta) => onSend(new File([delta], `${name.toLowerCase()}.delta`)),
  });
  const merge = useTransfer((db, file: File) => db.history.importDelta(file), {
    onSuccess: onImported,
  });

  return (
    <footer>
      {received ? (
        <div className="received">
          <p>
            <code>{received.name}</code> <span className="muted">{received.size} bytes</span>
          </p>
          <button className="button" onClick={() => merge.mutate(received)}>
            Import
          </button>
        </div>
      ) : (
        <p className="received muted" role="status">
          {merge.data ? summaryOf(merge.data) : `No file from the ${other.toLowerCase()} yet.`}
        </p>
      )}
      <button className="button soft" onClick={() => send.mutate()}>
        Send a file to the {other.toLowerCase()}
      </button>
      <ErrorMessage error={send.error ?? merge.error} />
    </footer>
  );
}

function summaryOf({ changed }: DeltaResult) {
  if (changed === 0) return 'Imported: nothing new.';
  return `Imported: ${changed} ${changed === 1 ? 'row' : 'rows'} changed.`;
}
