import { memo } from 'react';
import { useQuery } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';
import { SENSORS, type Sensor } from './schema.js';
import { SensorRow } from './sensor-row.js';

export const PAGE_SIZE = 25;

/** One live query. Its parameters stay the same while it scrolls, so scrolling does not rerun it. */
export const SensorPage = memo(function SensorPage({ page }: { page: number }) {
  const first = page * PAGE_SIZE + 1;
  const last = Math.min(first + PAGE_SIZE - 1, SENSORS);
  const { data, error } = useQuery<Sensor>(
    'SELECT * FROM sensors WHERE id BETWEEN ? AND ? ORDER BY id',
    [first, last],
  );
  if (error) return <ErrorMessage error={error} />;
  return Array.from({ length: last - first + 1 }, (_, index) => (
    <SensorRow key={index} id={first + index} sensor={data?.[index]} />
  ));
});
