import { useTableChanges } from 'react-live-sqlite';
import { useEntries, useNote, type Entry } from './journal.js';
import { TABLES } from './schema.js';

const SHOWN = 5;

export function WriteLog() {
  const entries = useEntries();
  const note = useNote();
  useTableChanges(TABLES, ({ tables }) => note({ type: 'changed', tables }));

  return (
    <div className="log card" role="log" aria-label="Latest writes">
      {entries.length === 0 && (
        <p className="log-empty muted">Pick a write above to see what follows from it.</p>
      )}
      {entries.slice(0, SHOWN).map((entry, index) => (
        <LogEntry key={entries.length - index} entry={entry} />
      ))}
    </div>
  );
}

function LogEntry({ entry }: { entry: Entry }) {
  return (
    <article aria-label={entry.label}>
      <div>
        <h2>{entry.label}</h2>
        {entry.statements.map((statement) => (
          <code key={statement} className="muted">
            {statement}
          </code>
        ))}
        {entry.error && <p className="log-error">Rolled back. {entry.error}</p>}
      </div>
      <Chips label="Tables changed" kind="changed" names={entry.tables} />
      <Chips label="Components rendered" kind="rendered" names={entry.rendered.toSorted()} />
    </article>
  );
}

function Chips(props: { label: string; kind: string; names: readonly string[] }) {
  return (
    <div className="chips">
      <span className="muted" aria-hidden>
        {props.label}
      </span>
      <ul aria-label={props.label}>
        {props.names.length === 0 && <li className="chip">none</li>}
        {props.names.map((name, index) => (
          <li key={index} className={`chip ${props.kind}`}>
            {name}
          </li>
        ))}
      </ul>
    </div>
  );
}
