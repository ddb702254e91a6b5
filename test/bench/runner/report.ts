import {
  CONTENDERS,
  FIRST_RESULT_LIMIT,
  linesOf,
  SCALINGS,
  SCREENS,
  WORKLOADS,
  type Use,
} from '../catalogue.js';
import type { Options } from './options.js';
import { formatFigure, type Results } from './results.js';

const NONE = '–';

/** The results as Markdown tables, which read as well in a terminal. */
export function formatReport(options: Options, results: Results): string {
  return [
    ...options.uses.map((use) => medians(options, results, use)),
    ...[targets, screenEdits, firstResults, scalings, handover, features].map((section) =>
      section(options, results),
    ),
  ]
    .filter(([_header, ...rows]) => rows.some((row) => row.length > 1))
    .map(formatTable)
    .join('\n\n');
}

function medians({ contenders, workloads }: Options, results: Results, use: Use): string[][] {
  return [
    [use === 'warm' ? 'Warm, ms' : 'First use, ms', ...workloads],
    ...contenders.map((name) => [
      name,
      ...workloads.map((workload) => figure(results.median(workload, `${name} ${use}`))),
    ]),
  ];
}

/** The targets are for the default set-up. The other two are there to compare. */
function targets({ contenders, workloads, uses }: Options, results: Results): string[][] {
  const columns = contenders
    .filter((name) => CONTENDERS[name].isOurs)
    .flatMap((name) => uses.map((use) => ({ name, use })));
  const rows = workloads.flatMap((workload) => {
    const { ratio: limit, of } = WORKLOADS[workload].target;
    if (!contenders.includes(of) || columns.length === 0) return [];
    const cells = columns.map(({ name, use }) => {
      const ratio =
        results.median(workload, `${name} ${use}`)! / results.median(workload, `${of} ${use}`)!;
      return name === 'us' ? verdict(ratio, limit) : formatRatio(ratio);
    });
    return [[workload, `≤ ${limit}× ${of}`, ...cells]];
  });
  return [['Ratio', 'target', ...columns.map(({ name, use }) => `${name}, ${use}`)], ...rows];
}

function screenEdits({ screens, tables }: Options, results: Results): string[][] {
  const rows = (tables.length ? screens : []).map((screen) => {
    const target = SCREENS[screen];
    const cells = tables.map(({ contender, rows }) => {
      const ms = results.median(screen, `${contender} ${rows} edit`)!;
      if (!target || contender !== 'us') return figure(ms);
      const ratio = ms / results.median('none', `us ${rows} edit`)!;
      const applies = rows >= target.from && rows <= target.to;
      return `${figure(ms)}, ${applies ? verdict(ratio, target.ratio) : formatRatio(ratio)}`;
    });
    return [screen, target ? `≤ ${target.ratio}× none` : NONE, ...cells];
  });
  return [['Edit, ms', 'target', ...tables.map(tableTitle)], ...rows];
}

function firstResults({ screens, tables }: Options, results: Results): string[][] {
  const live = tables.length ? screens.filter((screen) => screen !== 'none') : [];
  const rows = live.map((screen) => {
    const cells = tables.map(({ contender, rows }) => {
      const ms = results.median(screen, `${contender} ${rows} first`)!;
      const read = results.median(screen, `${contender} ${rows} read`);
      return read ? `${figure(ms)}, ${verdict(ms / read, FIRST_RESULT_LIMIT)}` : figure(ms);
    });
    return [screen, `≤ ${FIRST_RESULT_LIMIT}× a read`, ...cells];
  });
  return [['First result, ms', 'target', ...tables.map(tableTitle)], ...rows];
}

function tableTitle({ contender, rows }: Options['tables'][number]): string {
  return `${contender}, ${formatFigure(rows)}`;
}

function scalings(options: Options, results: Results): string[][] {
  const rows = options.scalings.map((name) => {
    const { unit, sizes, limit } = SCALINGS[name];
    const times = sizes.map((size) => results.median(name, size)!);
    return [
      name,
      ...sizes.map((size, index) => `${formatFigure(size)} ${unit}: ${figure(times[index])}`),
      `≤ ${limit}×`,
      verdict(times[1]! / times[0]!, limit),
    ];
  });
  return [['Scaling, ms', 'small', 'large', 'target', 'us'], ...rows];
}

function handover(options: Options, results: Results): string[][] {
  const parts = options.handover ? (['cold open', 'takeover'] as const) : [];
  return [
    ['Handover, ms', 'to an answered write'],
    ...parts.map((part) => [part, figure(results.median('handover', part))]),
  ];
}

function features(options: Options, results: Results): string[][] {
  const rows = options.features.flatMap((name) =>
    linesOf(name).map(({ title, unit, figure, atMost, atLeast }) => {
      const value = figure((part) => results.median(name, part)!);
      const shown = formatFigure(value) + unit;
      if (!atMost && !atLeast) return [title, NONE, shown];
      const isMet = value <= (atMost ?? Infinity) && value >= (atLeast ?? 0);
      const target = `${atMost ? '≤' : '≥'} ${(atMost ?? atLeast)!.toLocaleString('en')}${unit}`;
      return [title, target, `${shown} ${isMet ? 'met' : 'missed'}`];
    }),
  );
  return [['Feature', 'target', 'us'], ...rows];
}

function figure(ms: number | undefined): string {
  return ms === undefined ? NONE : formatFigure(ms);
}

function formatRatio(ratio: number): string {
  return `${ratio.toFixed(2)}×`;
}

function verdict(ratio: number, limit: number): string {
  return `${formatRatio(ratio)} ${ratio <= limit ? 'met' : 'missed'}`;
}

function formatTable([header = [], ...rows]: string[][]): string {
  const widths = header.map((title, column) =>
    Math.max(title.length, 3, ...rows.map((row) => row[column]!.length)),
  );
  const rule = widths.map((width, column) => (column ? ':' : '-').padStart(width, '-'));
  const pad = (cell: string, column: number) =>
    column ? cell.padStart(widths[column]!) : cell.padEnd(widths[column]!);
  return [header, rule, ...rows].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n');
}
