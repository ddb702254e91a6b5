/** The panel is a container, so a narrow parent counts as a narrow window does. */
export const NARROW = '@container (max-width: 680px)';

const UNSEEN = /* css */ `
  position: fixed; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%);
`;

export const uiStyles = /* css */ `
  * { scrollbar-width: thin; scrollbar-color: var(--edge) transparent; }
  *, ::before, ::after { box-sizing: border-box; }
  [hidden] { display: none !important; }
  p, ul, ol, dl, dd, pre { margin: 0; padding: 0; }
  ul, ol { list-style: none; }
  strong { font-weight: 600; }
  code, pre, kbd { font: 12px/1.5 var(--mono); font-variant-ligatures: none; }
  button, input { padding: 0; border: 0; background: none; color: inherit; font: inherit; }
  button { cursor: pointer; }
  :focus-visible { outline: 2px solid var(--accent); outline-offset: -2px; }
  kbd {
    padding: 1px 5px; border: 1px solid var(--edge); border-radius: 4px;
    font-size: 11px; white-space: nowrap;
  }

  .muted { color: var(--muted); }
  .spacer { flex: 1; }
  .clipped { min-width: 0; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  .scroller { flex: 1; min-height: 0; overflow: auto; }
  .caption {
    color: var(--muted); font-size: 11px; font-weight: 600;
    letter-spacing: 0.04em; text-transform: uppercase;
  }
  .unseen-always { ${UNSEEN} }
  ${NARROW} { .unseen-narrow { ${UNSEEN} } }

  .icon {
    flex: none; width: 14px; height: 14px; fill: none;
    stroke: currentColor; stroke-width: 1.4; stroke-linecap: round; stroke-linejoin: round;
  }

  .button {
    display: inline-flex; flex: none; align-items: center; gap: 6px; height: 28px; padding: 0 9px;
    border-radius: 6px; font-weight: 500; white-space: nowrap;
  }
  .button.quiet .icon { color: var(--muted); }
  .button.plain { padding: 0 12px; background: var(--surface); box-shadow: inset 0 0 0 1px var(--edge); color: var(--text); }
  .button:hover, .button[aria-expanded='true'] { background: var(--hover); }
  .button:is(.primary, .danger) { padding: 0 12px; color: var(--on-accent); outline-offset: 1px; }
  .button.primary, .button.primary:hover { background: var(--accent); }
  .button.danger, .button.danger:hover { background: var(--bad); }
  .button:is(.primary, .danger):hover { filter: brightness(1.12); }
  .button.primary .icon { width: 12px; fill: currentColor; }
  .button[aria-disabled='true'] { opacity: 0.5; pointer-events: none; }

  .badge {
    flex: none; padding: 1px 7px; border-radius: 9px; background: var(--hover); color: var(--muted);
    font: 500 11px/16px var(--sans);
  }
  .badge.accent { background: var(--accent-soft); color: var(--accent); }
  .badge.good { background: var(--good-soft); color: var(--good); }
  .badge.warn { background: var(--warn-soft); color: var(--warn); }
  .dot { flex: none; width: 7px; height: 7px; border-radius: 50%; background: var(--good); }

  .bar {
    display: flex; flex: none; align-items: center; gap: 4px; min-height: 40px; padding: 0 8px;
    border-bottom: 1px solid var(--line); background: var(--chrome);
  }
  .bar > p { padding: 6px 4px; }

  .notice {
    display: flex; flex: none; align-items: center; gap: 10px; min-height: 40px;
    padding: 5px 8px 5px 12px; border-bottom: 1px solid var(--line); background: var(--accent-soft);
  }
  .notice p { flex: 1; min-width: 0; overflow-wrap: anywhere; }
  .notice.bad { background: var(--bad-soft); color: var(--bad); }
  .error-code {
    display: inline-block; margin-left: 4px; padding: 0 5px;
    border: 1px solid; border-radius: 4px; font-size: 10px;
  }
  progress { width: 30%; max-width: 220px; accent-color: var(--accent); }

  .empty {
    display: grid; flex: 1; place-content: center; gap: 6px; min-height: 0; padding: 16px;
    overflow: hidden; text-align: center;
  }
  .empty p { max-width: 420px; color: var(--muted); line-height: 1.7; }

  .backdrop {
    position: absolute; inset: 0; z-index: 400; display: flex; align-items: center;
    justify-content: center; padding: 16px; background: var(--veil);
  }
  .dialog {
    display: flex; flex-direction: column; gap: 12px; width: 420px; max-width: 100%; max-height: 100%;
    padding: 16px; border: 1px solid var(--line); border-radius: 10px; outline: 0;
    background: var(--surface); box-shadow: var(--shadow); overflow-wrap: anywhere;
  }
  .dialog.wide { width: 640px; }
  .dialog form, .dialog label { display: grid; gap: 12px; }
  .dialog label { gap: 4px; font-weight: 500; }
  .dialog input {
    min-width: 0; height: 30px; padding: 0 8px; border: 1px solid var(--edge); border-radius: 6px;
    font: 12px var(--mono);
  }
  .dialog .scroller { flex: 0 1 auto; border: 1px solid var(--line); border-radius: 6px; }
  .dialog-actions .spacer { flex: auto; }
  .dialog-title { font-size: 14px; font-weight: 600; }
  .dialog-actions { display: flex; flex-wrap: wrap; align-items: center; justify-content: end; gap: 8px; }
`;
