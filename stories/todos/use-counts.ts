import { useQueryOne } from 'react-live-sqlite';

/** How many todos each filter shows. Every caller shares the one live query. */
export function useCounts() {
  return useQueryOne<{ All: number; Active: number; Done: number }>(
    `SELECT count(*) AS "All",
            count(*) FILTER (WHERE NOT done) AS Active,
            count(*) FILTER (WHERE done) AS Done
     FROM todos`,
  ).data;
}
