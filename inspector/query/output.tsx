import type { ReactElement } from 'react';
import type { TableSchema } from '../../hooks/index.js';
import type { FileJobs } from '../files/use-file-jobs.js';
import type { Outcome } from '../run/outcome.js';
import type { Run } from '../run/use-runner.js';
import { Empty } from '../ui/empty.js';
import { ErrorNotice } from '../ui/error-notice.js';
import { formatDuration, plural } from '../ui/format.js';
import { FixedRows } from './fixed-rows.js';
import { LiveRows } from './live-rows.js';
import { Plan } from './plan.js';

const IS_APPLE = /Mac|iPhone|iPad/.test(globalThis.navigator?.userAgent ?? '');
export const RUN_SHORTCUT = IS_APPLE ? '⌘ Enter' : 'Ctrl+Enter';

interface OutputProps {
  run: Run;
  schema: TableSchema[] | undefined;
  files: FileJobs;
}

/** Every run passes through `running`, so each result's grid starts afresh. */
export function Output({ run, schema, files }: OutputProps): ReactElement {
  switch (run.state) {
    case 'idle':
      return (
        <Empty title="Results appear here, and stay live">
          Pick a table, or write a query and press <kbd>{RUN_SHORTCUT}</kbd>
        </Empty>
      );
    case 'running':
      return <Message key="running" className="late" title="Running…" />;
    case 'cancelled':
      return <Message title="Cancelled" detail="Nothing was changed." />;
    case 'failed':
      return <ErrorNotice error={run.error} />;
  }

  const { result } = run.outcome;
  const summary = summarise(run.outcome, run.durationMs);
  switch (result?.kind) {
    case 'live':
      return <LiveRows result={result} summary={summary} schema={schema} files={files} />;
    case 'fixed':
      return <FixedRows result={result} summary={summary} />;
    case 'plan':
      return <Plan steps={result.steps} />;
    case undefined:
      return <Message title="Done" detail={summary} />;
  }
}

function Message(props: { title: string; detail?: string; className?: string }): ReactElement {
  return (
    <div role="status" className={`message ${props.className ?? ''}`}>
      <Empty title={props.title}>{props.detail}</Empty>
    </div>
  );
}

function summarise({ statements, changes, isRolledBack }: Outcome, durationMs: number): string {
  const facts = [
    statements !== undefined && plural(statements, 'statement'),
    changes !== undefined && `${plural(changes, 'row')} changed`,
    isRolledBack && 'rolled back',
    formatDuration(durationMs),
  ];
  return facts.filter(Boolean).join(' · ');
}
