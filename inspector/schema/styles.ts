export const schemaStyles = /* css */ `
  .schema {
    padding: 0 6px 8px; overflow: hidden auto; border-right: 1px solid var(--line);
    background: var(--chrome);
  }
  .schema .caption, .schema-note { padding: 12px 7px 4px; color: var(--muted); }

  .table-line { display: flex; align-items: center; padding-right: 8px; border-radius: 6px; }
  .table-line:hover { background: var(--hover); }
  .table-line button { display: flex; align-items: center; height: 26px; border-radius: 6px; }
  .table-line .icon { color: var(--muted); }
  .expander { flex: none; justify-content: center; width: 24px; }
  .expander .icon { width: 12px; }
  .expander[aria-expanded='true'] .icon { rotate: 90deg; }
  .table-name { flex: 1; gap: 7px; min-width: 0; }
  .row-count {
    padding-left: 8px; color: var(--muted); font-size: 11px; font-variant-numeric: tabular-nums;
  }

  .table-details {
    margin: 2px 8px 8px 11px; padding-left: 13px; border-left: 1px solid var(--edge);
    font-size: 12px;
  }
  .table-details .caption { padding: 8px 0 2px; font-size: 10px; }
  .column-line { display: flex; align-items: center; gap: 5px; height: 22px; }
  .column-type { flex: 1 1 0; color: var(--muted); font: 11px var(--mono); text-align: right; }
  .key {
    padding: 0 3px; border-radius: 3px; background: var(--warn-soft); color: var(--warn);
    font-size: 9px; font-weight: 700; line-height: 14px; text-decoration: none;
  }
  .key.foreign { background: var(--accent-soft); color: var(--accent); }
  .fact { padding: 2px 0; overflow-wrap: anywhere; }
`;
