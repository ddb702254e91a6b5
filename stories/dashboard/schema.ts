import { sql, type Migration } from 'react-live-sqlite';
import { generateEvents } from './generate-events.js';

export const MINUTES_KEPT = 60;

/** Adds a minute's events and drops the oldest, so that the table never grows. */
export function recordMinute(minute: number) {
  return [
    sql`INSERT INTO events (minute, data)
        SELECT ${minute}, value FROM json_each(${JSON.stringify(generateEvents(minute))})`,
    sql`DELETE FROM events WHERE minute <= ${minute - MINUTES_KEPT}`,
  ];
}

export const migrations: Migration[] = [
  `CREATE TABLE events (
     id INTEGER PRIMARY KEY,
     minute INTEGER NOT NULL,
     data TEXT NOT NULL CHECK (json_valid(data))
   );
   CREATE INDEX events_by_minute ON events (minute);`,
  (tx) => tx.batch(Array.from({ length: MINUTES_KEPT }, (_, at) => recordMinute(at + 1)).flat()),
];
