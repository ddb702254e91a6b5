import { useId, useState, type ReactElement } from 'react';
import type { Generate } from '../../src/addons/ask/index.js';
import { CommitsView } from '../activity/commits-view.js';
import { LiveQueriesView } from '../activity/live-queries-view.js';
import { StorageView } from '../activity/storage-view.js';
import { FileActions } from '../files/file-actions.js';
import { TransferNotice } from '../files/transfer-notice.js';
import { useFileJobs } from '../files/use-file-jobs.js';
import { CheckpointsView } from '../history/checkpoints-view.js';
import { ConflictsView } from '../history/conflicts-view.js';
import { useHasHistory } from '../history/use-has-history.js';
import { QueryView } from '../query/query-view.js';
import { useSchema } from '../schema/use-schema.js';
import { Button } from '../ui/button.js';
import { Icon } from '../ui/icon.js';
import { StatusBadge, StatusProblem } from './status.js';
import { Tabs } from './tabs.js';

const VIEWS = ['Query', 'Live queries', 'Commits', 'Storage'] as const;
const HISTORY_VIEWS = ['Checkpoints', 'Conflicts'] as const;

type View = (typeof VIEWS | typeof HISTORY_VIEWS)[number];

interface PanelProps {
  /** The editor's first text. */
  draft: string;
  onLeaveDraft(text: string): void;
  generate: Generate | undefined;
  /** Given to a panel that the user has opened, and can close. */
  onClose?(): void;
}

export function Panel({ draft, onLeaveDraft, generate, onClose }: PanelProps): ReactElement {
  const views: readonly View[] = useHasHistory() ? [...VIEWS, ...HISTORY_VIEWS] : VIEWS;
  const [chosen, setView] = useState<View>('Query');
  const view = views.includes(chosen) ? chosen : 'Query';
  const schema = useSchema();
  const files = useFileJobs();
  const viewId = useId();

  return (
    <section className="panel" aria-label="Database inspector">
      <div className="header">
        <span className="mark">
          <Icon name="database" />
        </span>
        <Tabs names={views} selected={view} onSelect={setView} panelId={viewId} />
        <StatusBadge />
        <FileActions files={files} schema={schema} />
        {onClose && (
          <Button label="Close inspector" icon="close" iconOnly="always" onClick={onClose} />
        )}
      </div>
      <StatusProblem />
      <TransferNotice files={files} />
      {/* Two views stay mounted: one keeps its result, and the other goes on recording. */}
      <div id={viewId} role="tabpanel" aria-label={view} className="view">
        <QueryView
          isShown={view === 'Query'}
          schema={schema}
          files={files}
          generate={generate}
          editor={{ draft, onLeaveDraft, autoFocus: onClose !== undefined }}
        />
        {view === 'Live queries' && <LiveQueriesView />}
        <CommitsView isShown={view === 'Commits'} />
        {view === 'Storage' && <StorageView />}
        {view === 'Checkpoints' && <CheckpointsView />}
        {view === 'Conflicts' && <ConflictsView />}
      </div>
    </section>
  );
}
