import type { RefObject } from 'react';
import { useDatabaseStatus } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';
import { useWriteStream, type IdRange } from './use-write-stream.js';

export function StreamControls({ inViewRef }: { inViewRef: RefObject<IdRange> }) {
  const status = useDatabaseStatus();
  const stream = useWriteStream(inViewRef);
  return (
    <>
      <div className="stream">
        <button className="button" disabled={status.state !== 'ready'} onClick={stream.toggle}>
          {stream.isRunning ? 'Stop writing' : 'Start writing'}
        </button>
        <dl>
          <div>
            <dt className="muted">Writes/s</dt>
            <dd>{stream.perSecond.toLocaleString('en')}</dd>
          </div>
          <div>
            <dt className="muted">Committed</dt>
            <dd>{stream.total.toLocaleString('en')}</dd>
          </div>
        </dl>
      </div>
      <ErrorMessage error={status.error ?? stream.error} />
    </>
  );
}
