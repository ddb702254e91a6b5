import { useVirtualizer } from '@tanstack/react-virtual';
import { useRef, type RefObject } from 'react';
import { SENSORS } from './schema.js';
import { PAGE_SIZE, SensorPage } from './sensor-page.js';
import type { IdRange } from './use-write-stream.js';

const ROW_HEIGHT = 40;

/** The list's items are pages of rows: those in view, and one on either side, read ahead. */
export function SensorTable({ inViewRef }: { inViewRef: RefObject<IdRange> }) {
  const scroller = useRef<HTMLDivElement>(null);
  // eslint-disable-next-line react-hooks/incompatible-library -- only numbers leave this component
  const virtualizer = useVirtualizer({
    count: Math.ceil(SENSORS / PAGE_SIZE),
    estimateSize: () => PAGE_SIZE * ROW_HEIGHT,
    getScrollElement: () => scroller.current,
    overscan: 1,
    onChange({ range }) {
      if (!range) return;
      const last = Math.min((range.endIndex + 1) * PAGE_SIZE, SENSORS);
      inViewRef.current = { first: range.startIndex * PAGE_SIZE + 1, last };
    },
  });

  return (
    <div
      ref={scroller}
      className="sensors card"
      role="table"
      aria-label="Sensors"
      aria-rowcount={SENSORS + 1}
      tabIndex={0}
    >
      <div className="sensor heading" role="row" aria-rowindex={1}>
        <span role="columnheader">Sensor</span>
        <span role="columnheader">Place</span>
        <span role="columnheader">Level</span>
        <span role="columnheader">Updates</span>
      </div>
      <div className="pages" role="rowgroup" style={{ height: virtualizer.getTotalSize() }}>
        {virtualizer.getVirtualItems().map(({ index, start, size }) => (
          <div key={index} style={{ top: start, height: size }}>
            <SensorPage page={index} />
          </div>
        ))}
      </div>
    </div>
  );
}
