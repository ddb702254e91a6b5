import { ErrorMessage } from '../parts/error-message.js';
import { formatCount, formatMs } from './format.js';
import { EDITS_KEPT, useEditStream } from './use-edit-stream.js';

/** The bars are never scaled to less than a frame, so that quick edits look quick. */
const FRAME_MS = 16;

export function EditTimes({ sales }: { sales: number }) {
  const { edits, isRunning, error, toggle } = useEditStream(sales);
  const times = edits.map(({ ms }) => ms).sort((a, b) => a - b);
  const scale = Math.max(FRAME_MS, ...times);
  const figures = {
    Edits: formatCount(edits.at(-1)?.number ?? 0),
    Latest: edits[0] && formatMs(edits.at(-1)!.ms),
    Median: edits[0] && formatMs(times[times.length >> 1]!),
    Slowest: edits[0] && formatMs(times.at(-1)!),
  };
  return (
    <section className="card">
      <header>
        <h2>Time for each edit</h2>
        <button className="button soft" onClick={toggle}>
          {isRunning ? 'Pause' : 'Resume'}
        </button>
      </header>
      <ErrorMessage error={error} />
      <dl className="figures">
        {Object.entries(figures).map(([name, figure]) => (
          <div key={name}>
            <dt className="muted">{name}</dt>
            <dd>{figure ?? '–'}</dd>
          </div>
        ))}
      </dl>
      <div className="times" aria-hidden>
        {edits.map(({ number, ms }) => (
          <span
            key={number}
            style={{ height: `${(100 * ms) / scale}%`, width: `${100 / EDITS_KEPT}%` }}
          />
        ))}
      </div>
      <p className="muted">
        From the call until the totals have it, for up to {EDITS_KEPT} edits. A full bar is{' '}
        {formatMs(scale)}.
      </p>
    </section>
  );
}
