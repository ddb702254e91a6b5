import { useCallback, useMemo, useState } from 'react';
import type { DatabaseError, Row } from '../../hooks/index.js';
import type { Cell } from '../grid/cell.js';
import type { Sort } from '../grid/sort.js';
import type { LiveResult } from '../run/outcome.js';
import { cellOf, countSql, WINDOW_ROWS, windowSql } from '../sql/result-sql.js';
import { useWatch } from '../watching/use-watch.js';

/** The window moves in steps, and starts at least one step above the first row on screen. */
const STEP_ROWS = WINDOW_ROWS / 4;

interface LiveWindow {
  rowCount: number;
  /** Undefined outside the window. */
  cellAt(row: number, column: number): Cell | undefined;
  /** Moves the window to where this row is the first on screen. */
  showFrom(row: number): void;
  isSorting: boolean;
  error: DatabaseError | undefined;
}

/** Watches the rows around those on screen, and how many there are in all. */
export function useLiveWindow(result: LiveResult, sort: Sort | undefined): LiveWindow {
  const { query } = result;
  const [wantedOffset, setWantedOffset] = useState(0);
  const showFrom = useCallback((row: number) => {
    setWantedOffset(Math.max(Math.floor(row / STEP_ROWS) - 1, 0) * STEP_ROWS);
  }, []);

  const wanted = useMemo(
    () => ({ sql: windowSql(query, sort), params: [wantedOffset] }),
    [query, sort, wantedOffset],
  );
  const [asked, setAsked] = useState(wanted);
  const answer = useWatch<Row, typeof wanted>(asked);
  // One at a time, or a drag of the scroll bar would queue a read for each place that it passed.
  if (asked !== wanted && answer?.statement === asked) setAsked(wanted);

  const rows = answer?.rows ?? result.firstWindow;
  const offset = answer?.statement.params[0] ?? 0;
  // Most results fit the window, and need not run a second time to be counted.
  const isWhole = offset === 0 && rows.length < WINDOW_ROWS;
  const counted = useWatch<{ count: number }>(isWhole ? undefined : countSql(query));

  return {
    rowCount: isWhole ? rows.length : (counted?.rows?.[0]?.count ?? result.rowCount),
    cellAt: (row, column) => rows[row - offset] && cellOf(rows[row - offset]!, column),
    showFrom,
    isSorting: (answer?.statement ?? asked).sql !== wanted.sql,
    error: answer?.error ?? (isWhole ? undefined : counted?.error),
  };
}
