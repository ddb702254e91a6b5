export const askStyles = /* css */ `
  .ask { grid-area: ask; }
  .ask .bar { gap: 6px; }
  .ask input {
    flex: 1; min-width: 0; height: 28px; padding: 0 8px;
    border: 1px solid var(--edge); border-radius: 6px; background: var(--surface);
  }
  .ask input::placeholder { color: var(--muted); }
  /* However much a model says, the editor keeps its room. */
  .ask .notice p { max-height: 4lh; overflow-y: auto; }
`;
