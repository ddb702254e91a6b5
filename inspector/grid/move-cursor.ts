/** The row of the headers. */
export const HEADER_ROW = -1;

export interface Position {
  row: number;
  column: number;
}

interface Bounds {
  rowCount: number;
  columnCount: number;
  pageRows: number;
}

/** Where a key takes the cursor, or undefined for a key that does not move it. */
export function moveCursor(
  { row, column }: Position,
  { key, ctrlKey, metaKey }: Pick<KeyboardEvent, 'key' | 'ctrlKey' | 'metaKey'>,
  { rowCount, columnCount, pageRows }: Bounds,
): Position | undefined {
  const toEdge = ctrlKey || metaKey;
  const targets: Record<string, [row: number, column: number]> = {
    ArrowUp: [toEdge ? 0 : row - 1, column],
    ArrowDown: [toEdge ? Infinity : row + 1, column],
    ArrowLeft: [row, toEdge ? 0 : column - 1],
    ArrowRight: [row, toEdge ? Infinity : column + 1],
    PageUp: [Math.max(row - pageRows, 0), column],
    PageDown: [row + pageRows, column],
    Home: [toEdge ? 0 : row, 0],
    End: [toEdge ? Infinity : row, Infinity],
  };
  const target = targets[key];
  return (
    target && {
      row: Math.max(Math.min(target[0], rowCount - 1), HEADER_ROW),
      column: Math.max(Math.min(target[1], columnCount - 1), 0),
    }
  );
}
