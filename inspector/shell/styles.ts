import { NARROW } from '../ui/styles.js';

/** Gives the tabs a row of their own. With those of history, they need it sooner. */
const twoRows = (header: string): string => /* css */ `
  ${header} { flex-wrap: wrap; padding-top: 6px; }
  ${header} .status { margin: 0 auto 0 4px; }
  ${header} .tabs { order: 1; flex-wrap: wrap; width: 100%; }
  ${header} .tabs button { height: 34px; }
`;

export const shellStyles = /* css */ `
  /*
   * It fills a parent that has a height, and has a size of its own in one that has none.
   * Only an important rule of the shadow tree beats the page's rules for the host.
   */
  :host {
    all: initial !important; display: block !important; visibility: inherit !important;
    position: relative !important; contain: size !important;
    contain-intrinsic-size: 960px 560px !important; width: 100% !important; min-width: 0 !important;
    height: 100% !important; min-height: 320px !important;
  }
  :host([data-database-inspector='floating']) { display: contents !important; }
  :host::before, :host::after { display: none !important; }

  .root { display: contents; direction: ltr; color: var(--text); font: 13px/1.45 var(--sans); }

  /* Positioned, so that its height is definite in any parent, and no result can stretch a view. */
  .panel {
    position: absolute; inset: 0; isolation: isolate; container-type: size;
    display: flex; flex-direction: column; overflow: hidden;
    border: 1px solid var(--line); border-radius: 10px; background: var(--surface);
  }
  .view { display: flex; flex: 1; flex-direction: column; min-height: 0; }

  .header {
    display: flex; flex: none; align-items: center; gap: 0 2px; padding: 0 8px 0 12px;
    border-bottom: 1px solid var(--line); background: var(--chrome);
  }
  .mark { display: flex; margin-right: 6px; color: var(--accent); }
  .mark .icon { width: 18px; height: 18px; }
  .tabs { display: flex; }
  .tabs button {
    height: 42px; padding: 0 10px; color: var(--muted); font-weight: 500; white-space: nowrap;
  }
  .tabs button:hover { color: var(--text); }
  .tabs [aria-selected='true'] { box-shadow: inset 0 -2px var(--accent); color: var(--text); }
  .status {
    display: flex; align-items: center; gap: 6px; margin: 0 10px 0 auto;
    color: var(--muted); font-size: 12px; white-space: nowrap;
  }
  .status:not([data-state='ready']) .dot { background: var(--warn); }
  .status[data-state='failed'] .dot { background: var(--bad); }
  @container (max-width: 930px) { ${twoRows('.header')} }
  @container (max-width: 1120px) { ${twoRows('.header:has(.tabs > :nth-child(5))')} }
  ${NARROW} { .tabs button { flex: auto; padding: 0 4px; } }

  .launcher, .dock { position: fixed; z-index: 2147483000; }
  .launcher {
    right: 16px; bottom: 16px; display: grid; place-items: center; width: 44px; height: 44px;
    border-radius: 50%; outline-offset: 2px; background: var(--accent); box-shadow: var(--shadow);
    color: var(--on-accent);
  }
  .launcher:hover { filter: brightness(1.12); }
  .launcher .icon { width: 20px; height: 20px; }
  .dock { inset: auto 8px 8px; height: min(max(480px, 55dvh), 100dvh - 16px); }
  .dock .panel { border-color: var(--edge); box-shadow: 0 4px 40px rgb(0 0 0 / 25%); }
`;
