import { NARROW } from '../ui/styles.js';

export const activityStyles = /* css */ `
  .badges { display: flex; flex-wrap: wrap; align-items: center; gap: 4px; }
  .badges .badge { flex: 0 1 auto; overflow-wrap: anywhere; }
  .badges strong { color: var(--text); }
  .badges > code { margin-right: 4px; }

  .live-queries {
    width: 100%; border-spacing: 0; color: inherit; font: inherit; font-variant-numeric: tabular-nums;
  }
  .live-queries :is(th, td) {
    width: 76px; padding: 9px 12px; border-bottom: 1px solid var(--line);
    text-align: right; vertical-align: baseline; white-space: nowrap;
  }
  .live-queries th {
    position: sticky; top: 0; padding-block: 6px; background: var(--surface); font-weight: inherit;
  }
  .live-queries td { font-size: 12px; }
  .live-queries :is(th, td):first-child { width: auto; text-align: left; white-space: normal; }
  .live-queries .badges { margin-top: 6px; }
  .upkeep { margin-top: 6px; }
  .upkeep .badge { display: inline-block; margin-right: 2px; }
  ${NARROW} {
    .live-queries thead { display: none; }
    .live-queries tr {
      display: flex; flex-wrap: wrap; gap: 6px 14px; padding: 10px 12px;
      border-bottom: 1px solid var(--line);
    }
    .live-queries tr td { width: auto; padding: 0; border: 0; }
    .live-queries tr td:first-child { width: 100%; }
    .live-queries [data-label]::before { content: attr(data-label) ' '; color: var(--muted); }
  }

  .commits > li { padding: 9px 12px; border-bottom: 1px solid var(--line); }
  .commit-cost {
    flex: none; margin-left: auto; color: var(--muted); font-size: 12px;
    font-variant-numeric: tabular-nums;
  }
  .runs li { display: flex; align-items: center; gap: 10px; margin-top: 5px; }
  .runs .badge { width: 66px; padding-inline: 0; text-align: center; }

  .cards {
    display: grid; grid-template-columns: repeat(auto-fit, minmax(min(300px, 100%), 1fr));
    align-content: start; gap: 12px; padding: 12px;
  }
  @container (min-width: 900px) { .cards { grid-template-columns: 1fr 1fr; } }
  .card {
    padding: 12px 14px 8px; border: 1px solid var(--line); border-radius: 8px;
    background: var(--chrome); font-variant-numeric: tabular-nums;
  }
  .headline { margin: 2px 0 8px; font-size: 24px; font-weight: 600; letter-spacing: -0.02em; }
  .card dl div {
    display: flex; justify-content: space-between; padding: 5px 0; border-top: 1px solid var(--line);
  }
`;
