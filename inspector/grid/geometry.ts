import { lookOf, type Cell } from './cell.js';

export const ROW_HEIGHT = 26;
export const HEADER_HEIGHT = 28;

/** Below every browser's limit for an element. Taller rows are scrolled to scale. */
const MAX_BODY_HEIGHT = 15_000_000;

const CHARACTER_WIDTH = 7.3;
const CELL_PADDING = 22;
const SAMPLED_ROWS = 100;

export interface Extent {
  /** Of the element that holds the rows. */
  bodyHeight: number;
  /** How far down the rows can go, in their own pixels. */
  maxTop: number;
  /** The rows' pixels for each pixel of scrolling. */
  scale: number;
}

export function extentOf(rowCount: number, viewHeight: number): Extent {
  const fullHeight = rowCount * ROW_HEIGHT;
  const bodyHeight = Math.min(fullHeight, MAX_BODY_HEIGHT);
  const maxTop = Math.max(fullHeight - viewHeight, 0);
  return {
    bodyHeight,
    maxTop,
    scale: fullHeight > bodyHeight ? maxTop / (bodyHeight - viewHeight) : 1,
  };
}

export interface ColumnLayout {
  width: number;
  isNumeric: boolean;
}

/** Fits a column to its name and its first rows. The font is monospaced, so nothing is measured. */
export function layOutColumn(
  name: string,
  cellAt: (row: number) => Cell | undefined,
): ColumnLayout {
  const cells = Array.from({ length: SAMPLED_ROWS }, (_, row) => cellAt(row));
  const looks = cells.flatMap((cell) => (cell && cell.value !== null ? [lookOf(cell)] : []));
  // The name leaves room for the arrow of a sort.
  const longest = Math.max(name.length + 3, 9, ...looks.map(({ text }) => text.length + 1));
  return {
    width: widthOf(Math.min(longest, 44)),
    isNumeric:
      looks.length > 0 && looks.every(({ kind }) => kind === 'number' || kind === 'bigint'),
  };
}

export function widthOf(characters: number): number {
  return Math.ceil(characters * CHARACTER_WIDTH) + CELL_PADDING;
}
