export const historyStyles = /* css */ `
  .new-checkpoint { gap: 8px; }
  .new-checkpoint input {
    flex: 0 1 320px; min-width: 0; height: 28px; padding: 0 8px;
    border: 1px solid var(--edge); border-radius: 6px; background: var(--surface);
  }
  .new-checkpoint input::placeholder { color: var(--muted); }

  .entries > li {
    display: flex; align-items: center; gap: 4px; padding: 9px 8px 9px 12px;
    border-bottom: 1px solid var(--line);
  }
  .entry { flex: 1; min-width: 0; margin-right: 8px; overflow-wrap: anywhere; }
  .entry dl { display: flex; flex-wrap: wrap; gap: 2px 16px; margin-top: 5px; }
  .entry dl div { display: flex; align-items: baseline; gap: 6px; }
  .entry dt { flex: none; }

  .dialog .action-form { display: flex; flex-direction: column; min-height: 0; }
  .action-form .notice { border: 0; border-radius: 6px; }
  .fields { display: grid; gap: 8px; overflow: auto; }
  .fields textarea {
    height: 64px; padding: 6px 8px; border: 1px solid var(--edge); border-radius: 6px;
    background: none; color: inherit; font: 12px var(--mono); resize: vertical;
  }
`;
