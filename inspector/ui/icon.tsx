import type { ReactElement } from 'react';

/** Strokes on a 16 by 16 grid. */
const PATHS = {
  chevron: 'M6 4l4 4-4 4',
  close: 'M4 4l8 8M12 4l-8 8',
  database:
    'M2.5 4a5.5 2.2 0 0 0 11 0 5.5 2.2 0 0 0-11 0v8a5.5 2.2 0 0 0 11 0V4M2.5 8a5.5 2.2 0 0 0 11 0',
  down: 'M8 3v10M4.5 9.5L8 13l3.5-3.5',
  history: 'M2 8a6 6 0 1 0 12 0A6 6 0 0 0 2 8M8 4.5V8l2.5 1.5',
  open: 'M2 12.5v-9h4l1.5 2H14v7z',
  plan: 'M2.5 3h7M4.5 3v10h9M4.5 8h7',
  play: 'M4.5 3v10L13 8z',
  reset: 'M3.2 10a5.3 5.3 0 1 0 .3-4.7M3 2.3v3.4h3.4',
  save: 'M8 2.5v8M5 7.5l3 3 3-3M2.5 11v2.5h11V11',
  stop: 'M4 4h8v8H4z',
  table: 'M2.5 3h11v10h-11zM2.5 6.5h11M6.5 6.5V13',
  up: 'M8 13V3M4.5 6.5L8 3l3.5 3.5',
  view: 'M1.5 8q6.5-8.5 13 0-6.5 8.5-13 0M6.5 8a1.5 1.5 0 1 0 3 0 1.5 1.5 0 0 0-3 0',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): ReactElement {
  return (
    <svg className="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
