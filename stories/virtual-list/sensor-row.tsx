import { memo, useState } from 'react';
import type { Sensor } from './schema.js';

/** An unchanged row keeps its identity, so a write renders only the row that it changed. */
export const SensorRow = memo(function SensorRow({ id, sensor }: { id: number; sensor?: Sensor }) {
  return (
    <div className="sensor" role="row" aria-rowindex={id + 1} aria-busy={!sensor}>
      <span className="muted" role="rowheader">
        {id.toLocaleString('en')}
      </span>
      {sensor ? <Readings sensor={sensor} /> : <span className="loading" />}
    </div>
  );
});

function Readings({ sensor: { place, level, updates } }: { sensor: Sensor }) {
  // A row that merely scrolls into view should not flash.
  const [updatesAtFirst] = useState(updates);
  return (
    <>
      {updates !== updatesAtFirst && <span key={updates} className="flash" />}
      <span role="cell">{place}</span>
      <span className="level" role="cell">
        <span className="gauge">
          <span style={{ width: `${level}%` }} />
        </span>
        {level}%
      </span>
      <span role="cell">{updates}</span>
    </>
  );
}
