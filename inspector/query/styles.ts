import { NARROW } from '../ui/styles.js';

export const queryStyles = /* css */ `
  .query-view {
    display: grid; flex: 1; min-height: 0;
    grid-template:
      'schema ask' auto 'schema editor' clamp(76px, 26%, 240px)
      'schema toolbar' auto 'schema output' minmax(0, 1fr)
      / clamp(200px, 24%, 280px) minmax(0, 1fr);
  }
  .schema { grid-area: schema; }
  .editor { grid-area: editor; }
  .toolbar { grid-area: toolbar; border-top: 1px solid var(--line); }
  .output { display: flex; grid-area: output; flex-direction: column; overflow: hidden auto; }
  .button.schema-toggle { display: none; }
  ${NARROW} {
    .query-view {
      grid-template:
        'ask' auto 'editor' clamp(76px, 24%, 200px) 'toolbar' auto 'output' minmax(0, 1fr)
        / minmax(0, 1fr);
    }
    .button.schema-toggle { display: inline-flex; }
    .query-view .schema { grid-area: output; border-right: 0; }
    [data-schema-open='false'] > .schema, [data-schema-open='true'] > .output { display: none; }
  }

  /* What only a slow run should show, so that a quick one does not flicker. */
  .late { animation: appear 0.2s step-end; }
  @keyframes appear { from { opacity: 0; } }

  .message { display: flex; flex: 1; min-height: 0; }
  .result-bar {
    min-height: 34px; padding-right: 4px; border-top: 1px solid var(--line); border-bottom: 0;
    font-size: 12px; font-variant-numeric: tabular-nums;
  }

  .sql { overflow-wrap: anywhere; }
  .sql-keyword { color: var(--keyword); }
  .sql-string { color: var(--string); }
  .sql-number { color: var(--number); }
  .sql-comment { color: var(--muted); font-style: italic; }

  .history li + li { border-top: 1px solid var(--line); }
  .history button { display: block; width: 100%; padding: 7px 10px; text-align: left; }
  .history button:hover { background: var(--hover); }
  .history .sql {
    display: -webkit-box; overflow: hidden; -webkit-box-orient: vertical; -webkit-line-clamp: 2;
  }

  .plan { padding: 12px 14px; }
  .plan .caption { margin-bottom: 4px; }
  .plan li { position: relative; padding: 5px 0 0 20px; overflow-wrap: anywhere; }
  .plan li::before, .plan li:not(:last-child)::after {
    content: ''; position: absolute; top: 0; left: 4px; border-left: 1px solid var(--edge);
  }
  .plan li::before { width: 10px; height: 15px; border-bottom: 1px solid var(--edge); }
  .plan li::after { bottom: 0; }
  .plan .badge { display: inline-block; margin-left: 8px; }
`;
