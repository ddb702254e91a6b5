import { keepPreviousData } from '@tanstack/react-query';
import { sql, useQuery, useQueryOne } from 'react-live-sqlite';

// Every figure and chart is one live query, which reaches into the JSON with `->>`.

/** A region's name, or `null` for all. */
export type Region = string | null;

const KEEP = { placeholderData: keepPreviousData };

const eventsIn = (region: Region) =>
  region ? sql`(SELECT * FROM events WHERE data ->> '$.visitor.region' = ${region})` : sql`events`;

export function useTotals(region: Region) {
  return useQueryOne<{ events: number; orders: number; revenue: number; loadMs: number }>(
    sql`SELECT count(*) AS events,
               count(data -> '$.order') AS orders,
               total(data ->> '$.order.total') AS revenue,
               round(avg(data ->> '$.page.ms')) AS loadMs
        FROM ${eventsIn(region)}`,
    KEEP,
  );
}

export function useTraffic(region: Region) {
  return useQuery<{ ago: number; mobile: number; desktop: number }>(
    sql`SELECT max(minute) OVER () - minute AS ago,
               sum(data ->> '$.visitor.device' = 'mobile') AS mobile,
               sum(data ->> '$.visitor.device' = 'desktop') AS desktop
        FROM ${eventsIn(region)} GROUP BY minute ORDER BY minute`,
    KEEP,
  );
}

export function useRevenue(region: Region) {
  return useQuery<{ category: string; revenue: number }>(
    sql`SELECT data ->> '$.order.category' AS category, sum(data ->> '$.order.total') AS revenue
        FROM ${eventsIn(region)} WHERE data ->> '$.type' = 'order'
        GROUP BY category ORDER BY revenue DESC`,
    KEEP,
  );
}

export function useLatestOrder(region: Region) {
  return useQueryOne<{ id: number; json: string }>(
    sql`SELECT id, json_pretty(data, '  ') AS json
        FROM ${eventsIn(region)} WHERE data ->> '$.type' = 'order' ORDER BY id DESC LIMIT 1`,
    KEEP,
  );
}
