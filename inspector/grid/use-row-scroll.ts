import { useEffect, useState, type RefObject } from 'react';
import { extentOf, HEADER_HEIGHT, ROW_HEIGHT } from './geometry.js';

const OVERSCAN_ROWS = 12;

interface RowScroll {
  bodyHeight: number;
  /** The first row on screen. */
  firstRow: number;
  pageRows: number;
  /** The rows to render, each with its place in the body. */
  rows: { index: number; top: number }[];
  onScroll(): void;
  reveal(row: number): void;
}

/**
 * Which rows are on screen. A virtualiser would need an element as tall as all of them, so here
 * `top`, in the rows' own pixels, is the truth, and the scroll bar only approximates it.
 */
export function useRowScroll(scroller: RefObject<HTMLElement | null>, rowCount: number): RowScroll {
  const viewHeight = Math.max(useHeight(scroller) - HEADER_HEIGHT, ROW_HEIGHT);
  const { bodyHeight, maxTop, scale } = extentOf(rowCount, viewHeight);
  const [position, setPosition] = useState({ top: 0, scrollTop: 0 });
  const top = Math.min(position.top, maxTop);

  function onScroll(): void {
    const { scrollTop } = scroller.current!;
    if (scrollTop === position.scrollTop) return;
    // Browsers round the end of the range.
    const isAtEnd = scrollTop >= maxTop / scale - 1;
    setPosition({ top: isAtEnd ? maxTop : scrollTop * scale, scrollTop });
  }

  function reveal(row: number): void {
    const next = Math.min(Math.max(top, (row + 1) * ROW_HEIGHT - viewHeight), row * ROW_HEIGHT);
    scroller.current!.scrollTo({ top: next / scale });
    setPosition({ top: next, scrollTop: scroller.current!.scrollTop });
  }

  const firstRow = Math.floor(top / ROW_HEIGHT);
  const pageRows = Math.floor(viewHeight / ROW_HEIGHT);
  const start = Math.max(firstRow - OVERSCAN_ROWS, 0);
  const end = Math.min(firstRow + pageRows + OVERSCAN_ROWS, rowCount);
  const shift = scale === 1 ? 0 : Math.round(position.scrollTop - top);
  const rows = Array.from({ length: end - start }, (_, at) => ({
    index: start + at,
    top: (start + at) * ROW_HEIGHT + shift,
  }));
  return { bodyHeight, firstRow, pageRows, rows, onScroll, reveal };
}

function useHeight(ref: RefObject<HTMLElement | null>): number {
  const [height, setHeight] = useState(0);
  useEffect(() => {
    const element = ref.current!;
    // A hidden grid has no height, and keeps the rows that it had.
    const observer = new ResizeObserver(() => setHeight((last) => element.clientHeight || last));
    observer.observe(element);
    return () => observer.disconnect();
  }, [ref]);
  return height;
}
