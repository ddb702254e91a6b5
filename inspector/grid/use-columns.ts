import { useVirtualizer } from '@tanstack/react-virtual';
import { useCallback, useState, type RefObject } from 'react';
import type { Cell } from './cell.js';
import { layOutColumn, type ColumnLayout } from './geometry.js';

/** So that a result of any ordinary width is rendered whole. */
const OVERSCAN_COLUMNS = 16;

interface Columns {
  totalWidth: number;
  /** Those to render. */
  shown: { index: number; isNumeric: boolean; style: { left: number; width: number } }[];
  reveal(column: number): void;
}

/** Which columns are on screen. Their widths are set once, so a live result does not jump. */
export function useColumns(
  scroller: RefObject<HTMLElement | null>,
  names: string[],
  cellAt: (row: number, column: number) => Cell | undefined,
  gutterWidth: number,
): Columns {
  const layOut = (): ColumnLayout[] =>
    names.map((name, column) => layOutColumn(name, (row) => cellAt(row, column)));
  const hasRows = cellAt(0, 0) !== undefined;
  const [{ layouts, isFitted }, setFit] = useState(() => ({
    layouts: layOut(),
    isFitted: hasRows,
  }));
  if (hasRows && !isFitted) setFit({ layouts: layOut(), isFitted: true });

  // eslint-disable-next-line react-hooks/incompatible-library -- It is read anew on each render.
  const virtualizer = useVirtualizer({
    horizontal: true,
    count: names.length,
    getScrollElement: () => scroller.current,
    estimateSize: (index) => layouts[index]!.width,
    // A new function makes the virtualiser ask for the widths again.
    getItemKey: useCallback((index: number) => `${index} ${layouts[index]!.width}`, [layouts]),
    overscan: OVERSCAN_COLUMNS,
    paddingStart: gutterWidth,
    scrollPaddingStart: gutterWidth,
  });

  return {
    totalWidth: virtualizer.getTotalSize(),
    shown: virtualizer.getVirtualItems().map(({ index, start, size }) => ({
      index,
      isNumeric: layouts[index]!.isNumeric,
      style: { left: start, width: size },
    })),
    reveal: (column) => virtualizer.scrollToIndex(column),
  };
}
