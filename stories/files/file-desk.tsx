import { useState } from 'react';
import { sql, useTransfer } from 'react-live-sqlite';
import { importCsv } from 'react-live-sqlite/csv';
import { ErrorMessage } from '../parts/error-message.js';
import { DropZone } from './drop-zone.js';
import { Downloads } from './downloads.js';
import { QueryBox } from './query-box.js';
import { TransferBar } from './transfer-bar.js';
import './files.css';

const FIRST_TABLE = `SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite%'`;

export function FileDesk() {
  const [query, setQuery] = useState('');
  const load = useTransfer(
    async (db, file: File, transfer) => {
      const csvTable = /^(.+)\.[ct]sv$/i.exec(file.name)?.[1];
      await (csvTable ? importCsv(db, csvTable, file, transfer) : db.import(file, transfer));
      return csvTable ?? (await db.queryOne<{ name: string }>(FIRST_TABLE))?.name;
    },
    {
      onSuccess: (table) =>
        setQuery(`SELECT * FROM ${sql.identifier(table ?? 'sqlite_schema').sql}`),
    },
  );
  return (
    <main className="demo files">
      <header>
        <h1>Bring your data, and take it away</h1>
        <p className="muted">
          A database or a dump replaces what is here, and a CSV file becomes a table. An import that
          fails or is cancelled changes nothing. No file leaves your browser.
        </p>
      </header>
      <section className="card">
        {load.isPending ? (
          <TransferBar label={`Importing ${load.variables.name}`} {...load} />
        ) : (
          <DropZone onFile={load.mutate} />
        )}
        <ErrorMessage error={load.error} />
      </section>
      {query && (
        <>
          <QueryBox key={query} query={query} onRun={setQuery} />
          <Downloads query={query} />
        </>
      )}
    </main>
  );
}
