import { useRef, useState, type ComponentProps, type ReactElement } from 'react';
import type { TableSchema } from '../../hooks/index.js';
import { Button } from '../ui/button.js';
import { ImportCsvDialog } from './import-csv-dialog.js';
import {
  importCsvJob,
  openDatabaseJob,
  resetDatabaseJob,
  saveDatabaseJob,
  type FileJob,
} from './jobs.js';
import { ReplaceDialog } from './replace-dialog.js';
import { ResetDialog } from './reset-dialog.js';
import type { FileJobs } from './use-file-jobs.js';

interface FileActionsProps {
  files: FileJobs;
  schema: TableSchema[] | undefined;
}

/** The buttons that move files in and out, and the reset. What would change data asks first. */
export function FileActions({ files, schema }: FileActionsProps): ReactElement {
  const [picked, setPicked] = useState<
    { kind: 'database' | 'csv'; file: File } | { kind: 'reset' }
  >();
  const close = (): void => setPicked(undefined);
  const start = (job: FileJob): void => {
    close();
    files.start(job);
  };
  const shared = { iconOnly: 'narrow', disabled: files.isBusy } as const;

  return (
    <>
      <FileButton
        {...shared}
        label="Open"
        title="Open a SQLite file or a SQL dump"
        icon="open"
        onPick={(file) => setPicked({ kind: 'database', file })}
      />
      <Button
        {...shared}
        label="Save"
        title="Save the database as a SQLite file"
        icon="save"
        onClick={() => start(saveDatabaseJob())}
      />
      <FileButton
        {...shared}
        label="Import CSV"
        icon="table"
        accept=".csv,.tsv,.txt,text/csv"
        onPick={(file) => setPicked({ kind: 'csv', file })}
      />
      <Button
        {...shared}
        label="Reset"
        title="Delete all data, and run the migrations again"
        icon="reset"
        onClick={() => setPicked({ kind: 'reset' })}
      />
      {picked?.kind === 'reset' && (
        <ResetDialog onReset={() => start(resetDatabaseJob())} onClose={close} />
      )}
      {picked?.kind === 'database' && (
        <ReplaceDialog
          file={picked.file}
          onReplace={() => start(openDatabaseJob(picked.file))}
          onClose={close}
        />
      )}
      {picked?.kind === 'csv' && (
        <ImportCsvDialog
          file={picked.file}
          schema={schema ?? []}
          onImport={(table) => start(importCsvJob(picked.file, table))}
          onClose={close}
        />
      )}
    </>
  );
}

interface FileButtonProps extends ComponentProps<typeof Button> {
  accept?: string;
  onPick(file: File): void;
}

function FileButton({ accept, onPick, ...button }: FileButtonProps): ReactElement {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <Button {...button} onClick={() => input.current!.click()} />
      <input
        ref={input}
        type="file"
        accept={accept}
        hidden
        onChange={({ target }) => {
          if (target.files?.[0]) onPick(target.files[0]);
          // Or picking the same file again would be no change.
          target.value = '';
        }}
      />
    </>
  );
}
