import { dumpSql, useTransfer, type Database, type TransferOptions } from 'react-live-sqlite';
import { exportCsv } from 'react-live-sqlite/csv';
import { ErrorMessage } from '../parts/error-message.js';
import { TransferBar } from './transfer-bar.js';

export function Downloads({ query }: { query: string }) {
  const makers: Record<string, (db: Database, transfer: TransferOptions) => Promise<Blob>> = {
    'data.sqlite': (db, transfer) => db.export(transfer),
    'data.sqlite.gz': (db, transfer) => db.export({ ...transfer, gzip: true }),
    'data.sql': dumpSql,
    'result.csv': (db, transfer) => exportCsv(db, query, transfer),
  };
  const download = useTransfer((db, name: string, transfer) => makers[name]!(db, transfer), {
    onSuccess: save,
  });
  return (
    <section className="card">
      {download.isPending ? (
        <TransferBar label={`Making ${download.variables}`} {...download} />
      ) : (
        <div className="controls downloads">
          <h2>Download</h2>
          {Object.keys(makers).map((name) => (
            <button key={name} className="button soft" onClick={() => download.mutate(name)}>
              {name}
            </button>
          ))}
        </div>
      )}
      <ErrorMessage error={download.error} />
    </section>
  );
}

function save(file: Blob, name: string) {
  const link = Object.assign(document.createElement('a'), {
    href: URL.createObjectURL(file),
    download: name,
  });
  document.body.appendChild(link).click();
  link.remove();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
