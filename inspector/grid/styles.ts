import { HEADER_HEIGHT, ROW_HEIGHT } from './geometry.js';

export const gridStyles = /* css */ `
  .grid {
    isolation: isolate; overflow-anchor: none; outline: 0;
    font: 12px/${ROW_HEIGHT - 1}px var(--mono); font-variant-ligatures: none;
  }
  /* Clipped, or rows that are placed to scale would make it taller. */
  .grid-body { position: relative; min-width: 100%; overflow: clip; }
  .grid[aria-busy='true'] .grid-body { opacity: 0.5; transition: opacity 0s 0.2s; }
  .grid-row {
    position: absolute; width: 100%; height: ${ROW_HEIGHT}px; border-bottom: 1px solid var(--line);
    background: var(--surface);
  }
  .grid-row:hover { background: var(--chrome); }
  .grid-row::before {
    content: attr(data-number); position: sticky; left: 0; z-index: 1; display: block;
    width: var(--gutter); height: 100%; padding-right: 10px; border-right: 1px solid var(--line);
    background: inherit; color: var(--muted); font-size: 11px; text-align: right;
  }
  .grid-row.grid-header {
    position: sticky; top: 0; z-index: 2; min-width: 100%; height: ${HEADER_HEIGHT}px;
    border-color: var(--edge); background: var(--surface); font-weight: 600; user-select: none;
  }

  .cell {
    position: absolute; top: 0; height: 100%; padding: 0 10px; overflow: hidden;
    border-right: 1px solid var(--line); text-overflow: ellipsis; white-space: pre;
  }
  .cell.numeric { justify-content: end; text-align: right; }
  .grid-header .cell { display: flex; align-items: center; gap: 4px; cursor: pointer; }
  .grid-header .cell:hover { background: var(--hover); }
  .cell[aria-sort] { color: var(--accent); }
  /* Only the cursor's cell has an id. */
  .grid:focus-visible .cell[id], .grid:focus .grid-body .cell[id] {
    outline: 2px solid var(--accent); outline-offset: -2px;
  }
  .cell[data-kind='null'] { color: var(--muted); font-style: italic; }
  .cell[data-kind='number'] { color: var(--number); }
  .cell[data-kind='bigint'] { color: var(--keyword); }
  .cell[data-kind='quoted'] { color: var(--string); }
  .cell[data-kind='blob'] { color: var(--warn); }
  .cell[data-kind='loading'] { padding: 9px 10px; background: var(--hover) content-box; }

  .value {
    min-height: 60px; padding: 8px 10px; background: var(--chrome); white-space: pre-wrap;
  }
`;
