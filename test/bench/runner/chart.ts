import { CONTENDERS, WORKLOADS, type ContenderName, type WorkloadName } from '../catalogue.js';
import type { Options } from './options.js';
import { formatFigure, type Results } from './results.js';

const COLUMNS = 2;
const MARGIN = 24;
const HEADER = 76;
const PANEL_WIDTH = 400;
const PANEL_TITLE = 24;
const PANEL_GAP = 20;
const LABEL_WIDTH = 118;
const BAR_WIDTH = 215;
const ROW = 19;

// It has a background of its own, since a page's theme need not be the system's.
const STYLE = `
  svg { --card: #fff; --line: #e4e2db; --text: #1d1e22; --muted: #62656e; --us: #4744d4; --ours: #a5a3ee; --peer: #b4b7bf }
  @media (prefers-color-scheme: dark) {
    svg { --card: #1d1f24; --line: #32363e; --text: #ecedf0; --muted: #a2a7b3; --us: #a5a8ff; --ours: #6163b0; --peer: #5c616c }
  }
  text { font: 12.5px system-ui, sans-serif; fill: var(--muted) }
  .card { fill: var(--card); stroke: var(--line) }
  .heading, .title, .us text { fill: var(--text); font-weight: 600 }
  .heading { font-size: 17px }
  .title { font-size: 14px }
  .us rect { fill: var(--us) }
  .ours rect { fill: var(--ours) }
  .peer rect { fill: var(--peer) }
`;

interface Panel {
  workload: WorkloadName;
  bars: { contender: ContenderName; ms: number }[];
}

/** A panel of bars for each workload. Each has its own linear scale, from zero. */
export function drawChart({ contenders, workloads, uses }: Options, results: Results): string {
  const use = uses[0]!;
  const panels = workloads.map((workload) => ({
    workload,
    bars: contenders.flatMap((contender) => {
      const ms = results.median(workload, `${contender} ${use}`);
      return ms === undefined ? [] : [{ contender, ms }];
    }),
  }));
  const drawn: string[] = [];
  let height = HEADER;
  for (let first = 0; first < panels.length; first += COLUMNS) {
    const row = panels.slice(first, first + COLUMNS);
    drawn.push(...row.map((panel, at) => drawPanel(panel, MARGIN + at * PANEL_WIDTH, height)));
    height += PANEL_TITLE + ROW * Math.max(...row.map(({ bars }) => bars.length)) + PANEL_GAP;
  }
  const width = 2 * MARGIN + COLUMNS * PANEL_WIDTH;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">
<title>Median time of each workload, in milliseconds</title>
<style>${STYLE}</style>
<rect class="card" x="0.5" y="0.5" width="${width - 1}" height="${height - 1}" rx="12"/>
<text class="heading" x="${MARGIN}" y="36">Median time in milliseconds</text>
<text x="${MARGIN}" y="56">${use === 'warm' ? 'Warm repeats' : 'First use'}. Shorter is better. Each workload has its own scale.</text>
${drawn.join('\n')}
</svg>
`;
}

function drawPanel({ workload, bars }: Panel, x: number, y: number): string {
  const longest = Math.max(...bars.map(({ ms }) => ms));
  const rows = bars.map(({ contender, ms }, index) => {
    const { label, isOurs } = CONTENDERS[contender];
    const kind = contender === 'us' ? 'us' : isOurs ? 'ours' : 'peer';
    const length = Math.max(1, Math.round((ms / longest) * BAR_WIDTH));
    return (
      `<g class="${kind}" transform="translate(0 ${PANEL_TITLE + index * ROW})">` +
      `<text y="11">${label}</text>` +
      `<rect x="${LABEL_WIDTH}" width="${length}" height="13" rx="2"/>` +
      `<text x="${LABEL_WIDTH + length + 6}" y="11">${formatFigure(ms)}</text></g>`
    );
  });
  return `<g transform="translate(${x} ${y})">
<text class="title" y="14">${WORKLOADS[workload].title}</text>
${rows.join('\n')}
</g>`;
}
