import { useTransfer, type Progress } from '../../hooks/index.js';
import type { FileJob } from './jobs.js';

export interface FileJobs {
  start(job: FileJob): void;
  cancel(): void;
  /** Forgets how the last one ended. */
  dismiss(): void;
  isBusy: boolean;
  label: string | undefined;
  progress: Progress | undefined;
  report: string | undefined;
  error: (Error & { code?: string }) | null;
}

/** The panel's one transfer at a time, whichever view started it. */
export function useFileJobs(): FileJobs {
  const { mutate, cancel, reset, isPending, variables, progress, data, error } = useTransfer(
    (db, job: FileJob, transfer) => job.run(db, transfer),
    // Whatever the application's defaults say, a refused file must not unmount it.
    { throwOnError: false },
  );
  return {
    start: mutate,
    cancel,
    dismiss: reset,
    isBusy: isPending,
    label: variables?.label,
    progress,
    report: data,
    error,
  };
}
