/** Each colour in light and in dark. Every text colour is readable on every surface. */
const COLOURS = {
  surface: ['#ffffff', '#1a1c21'],
  chrome: ['#f7f7f9', '#202329'],
  hover: ['#eeeff3', '#2a2e36'],
  line: ['#e3e4e9', '#31353e'],
  edge: ['#cfd1d9', '#474c58'],
  text: ['#1d1f26', '#e6e8ee'],
  muted: ['#616573', '#9da3b1'],
  accent: ['#4744d4', '#a9acff'],
  'accent-soft': ['#ececff', '#2d2f55'],
  'on-accent': ['#ffffff', '#15163a'],
  good: ['#11683f', '#7fdcab'],
  'good-soft': ['#e2f5ea', '#183527'],
  warn: ['#844b00', '#f3c56f'],
  'warn-soft': ['#fdf1d8', '#3a2e15'],
  bad: ['#b3261e', '#ffa59e'],
  'bad-soft': ['#fdeeec', '#3b2020'],
  keyword: ['#7a30c2', '#cfa6ff'],
  string: ['#11683f', '#8fd9a8'],
  number: ['#0a5cb8', '#82bcff'],
  selection: ['#d7d8fb', '#3b3e73'],
  veil: ['rgb(30 32 44 / 32%)', 'rgb(0 0 0 / 55%)'],
} satisfies Record<string, [light: string, dark: string]>;

function scheme(name: 'light' | 'dark'): string {
  const colours = Object.entries(COLOURS).map(
    ([colour, [light, dark]]) => `--${colour}: ${name === 'light' ? light : dark};`,
  );
  return `color-scheme: ${name}; ${colours.join(' ')}`;
}

export const themeStyles = /* css */ `
  .root {
    ${scheme('light')}
    --sans: system-ui, -apple-system, 'Segoe UI', sans-serif;
    --mono: ui-monospace, 'SF Mono', Menlo, Consolas, monospace;
    --shadow: 0 12px 32px -8px rgb(0 0 0 / 30%);
  }
  .root[data-theme='dark'] { ${scheme('dark')} }
  @media (prefers-color-scheme: dark) {
    .root[data-theme='system'] { ${scheme('dark')} }
  }
`;
