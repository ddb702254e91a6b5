import { useRef } from 'react';
import { SENSORS } from './schema.js';
import { PAGE_SIZE } from './sensor-page.js';
import { SensorTable } from './sensor-table.js';
import { StreamControls } from './stream-controls.js';
import './virtual-list.css';

export function VirtualListDemo() {
  // Not state: only the stream reads it, and scrolling should render nothing but the table.
  const inViewRef = useRef({ first: 1, last: PAGE_SIZE });
  return (
    <main className="demo virtual-list">
      <header>
        <h1>{SENSORS.toLocaleString('en')} live rows</h1>
        <p className="muted">
          Only the rows around the window are read, by a few live queries. Start the writes and
          scroll: they land all over the table, and some are aimed at the rows in view.
        </p>
      </header>
      <StreamControls inViewRef={inViewRef} />
      <SensorTable inViewRef={inViewRef} />
    </main>
  );
}
