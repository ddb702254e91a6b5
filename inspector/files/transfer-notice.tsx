import type { ReactElement } from 'react';
import { Button } from '../ui/button.js';
import { ErrorNotice } from '../ui/error-notice.js';
import type { FileJobs } from './use-file-jobs.js';

/** How far a file has come, and then how it ended. */
export function TransferNotice({ files }: { files: FileJobs }): ReactElement | null {
  const { isBusy, label, progress, report, error } = files;
  if (isBusy) {
    return (
      <div className="notice">
        <p role="status">{label}…</p>
        <progress
          aria-label={label}
          value={progress?.total ? progress.loaded / progress.total : undefined}
        />
        <Button label="Cancel" tone="plain" onClick={files.cancel} />
      </div>
    );
  }

  const dismiss = <Button label="Dismiss" icon="close" iconOnly="always" onClick={files.dismiss} />;
  if (error && error.code !== 'ABORTED') return <ErrorNotice error={error}>{dismiss}</ErrorNotice>;
  if (!error && !report) return null;
  return (
    <div className="notice">
      <p role="status">{report ?? 'Cancelled. Nothing was changed.'}</p>
      {dismiss}
    </div>
  );
}
