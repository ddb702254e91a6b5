import { useEffect, useId, useRef, useState } from 'react';
import type { HTMLAttributes, KeyboardEvent, ReactElement } from 'react';
import type { SqlValue } from '../../hooks/index.js';
import { formatCount } from '../ui/format.js';
import { Icon } from '../ui/icon.js';
import { lookOf, type Cell } from './cell.js';
import { widthOf } from './geometry.js';
import { HEADER_ROW, moveCursor, type Position } from './move-cursor.js';
import { nextSort, type Sort } from './sort.js';
import { useColumns } from './use-columns.js';
import { useRowScroll } from './use-row-scroll.js';
import { ValueDialog, type OpenedValue } from './value-dialog.js';

interface GridProps {
  columns: string[];
  rowCount: number;
  /** Undefined for a row that has not been read yet. */
  cellAt(row: number, column: number): Cell | undefined;
  /** Reads all of a value that its cell has only the start of. */
  readValue?(row: number, column: number, signal: AbortSignal): Promise<SqlValue>;
  /** Gets the first row on screen. */
  onShowFrom?(row: number): void;
  isBusy?: boolean;
  sort: Sort | undefined;
  onSort(sort: Sort | undefined): void;
}

/** Renders only the cells near the screen. It is one tab stop, with a cursor that keys move. */
export function Grid(props: GridProps): ReactElement {
  const { columns: names, rowCount, cellAt, readValue, onShowFrom, isBusy, sort, onSort } = props;
  const ref = useRef<HTMLDivElement>(null);
  const cursorId = useId();
  const [cursor, setCursor] = useState<Position>({ row: HEADER_ROW, column: 0 });
  const [opened, setOpened] = useState<OpenedValue>();

  const gutterWidth = widthOf(Math.max(formatCount(rowCount).length, 2));
  const columns = useColumns(ref, names, cellAt, gutterWidth);
  const scroll = useRowScroll(ref, rowCount);
  useEffect(() => onShowFrom?.(scroll.firstRow), [onShowFrom, scroll.firstRow]);

  function activate({ row, column }: Position): void {
    if (row === HEADER_ROW) {
      onSort(nextSort(sort, column));
      return scroll.reveal(0);
    }
    const cell = cellAt(row, column);
    if (!cell) return;
    const isWhole = cell.fullBytes === undefined || !readValue;
    setOpened({
      column: names[column]!,
      row,
      read: async (signal) => (isWhole ? cell.value : readValue(row, column, signal)),
    });
  }

  function onKeyDown(event: KeyboardEvent): void {
    const { pageRows } = scroll;
    const next = moveCursor(cursor, event, { rowCount, columnCount: names.length, pageRows });
    if (next) {
      setCursor(next);
      columns.reveal(next.column);
      scroll.reveal(Math.max(next.row, 0));
    } else if (event.key === 'Enter' || event.key === ' ') {
      activate(cursor);
    } else {
      return;
    }
    event.preventDefault();
  }

  function cellProps(row: number, column: number): HTMLAttributes<HTMLElement> {
    const isCursor = row === cursor.row && column === cursor.column;
    return {
      id: isCursor ? cursorId : undefined,
      'aria-colindex': column + 1,
      onMouseDown: () => setCursor({ row, column }),
      [row === HEADER_ROW ? 'onClick' : 'onDoubleClick']: () => activate({ row, column }),
    };
  }

  const isCursorRendered =
    columns.shown.some(({ index }) => index === cursor.column) &&
    (cursor.row === HEADER_ROW || scroll.rows.some(({ index }) => index === cursor.row));
  const size = { width: columns.totalWidth, '--gutter': `${gutterWidth}px` };

  return (
    <>
      <div
        ref={ref}
        role="grid"
        aria-label="Result"
        aria-rowcount={rowCount + 1}
        aria-colcount={names.length}
        aria-activedescendant={isCursorRendered ? cursorId : undefined}
        aria-busy={isBusy}
        tabIndex={0}
        className="grid scroller"
        onScroll={scroll.onScroll}
        onKeyDown={onKeyDown}
      >
        <div role="row" aria-rowindex={1} className="grid-row grid-header" style={size}>
          {columns.shown.map(({ index, isNumeric, style }) => {
            const direction = sort?.column === index ? sort.direction : undefined;
            return (
              <div
                key={index}
                role="columnheader"
                aria-sort={direction}
                className={isNumeric ? 'cell numeric' : 'cell'}
                style={style}
                {...cellProps(HEADER_ROW, index)}
              >
                <span className="clipped">{names[index]}</span>
                {direction && <Icon name={direction === 'ascending' ? 'up' : 'down'} />}
              </div>
            );
          })}
        </div>
        <div role="rowgroup" className="grid-body" style={{ ...size, height: scroll.bodyHeight }}>
          {scroll.rows.map(({ index: row, top }) => (
            <div
              key={row}
              role="row"
              aria-rowindex={row + 2}
              data-number={formatCount(row + 1)}
              className="grid-row"
              style={{ top }}
            >
              {columns.shown.map(({ index, isNumeric, style }) => (
                <ValueCell
                  key={index}
                  cell={cellAt(row, index)}
                  isNumeric={isNumeric}
                  style={style}
                  {...cellProps(row, index)}
                />
              ))}
            </div>
          ))}
        </div>
      </div>
      {opened && <ValueDialog {...opened} onClose={() => setOpened(undefined)} />}
    </>
  );
}

interface ValueCellProps extends HTMLAttributes<HTMLElement> {
  cell: Cell | undefined;
  isNumeric: boolean;
}

function ValueCell({ cell, isNumeric, ...props }: ValueCellProps): ReactElement {
  const look = cell && lookOf(cell);
  return (
    <div
      role="gridcell"
      className={isNumeric ? 'cell numeric' : 'cell'}
      data-kind={look?.kind ?? 'loading'}
      {...props}
    >
      {look?.text}
    </div>
  );
}
