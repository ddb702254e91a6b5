import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import {
  CONTENDERS,
  FEATURES,
  namesOf,
  SCALINGS,
  SCREEN_ROWS,
  SCREENS,
  USES,
  WORKLOADS,
} from '../catalogue.js';

const GROUPS = {
  todos: namesOf(WORKLOADS),
  screens: namesOf(SCREENS),
  scaling: [...namesOf(SCALINGS), 'handover'],
  features: namesOf(FEATURES),
} satisfies Record<string, string[]>;

const ENTRANTS = [...namesOf(CONTENDERS), 'tanstack'];

export const USAGE = `Usage: npm run bench -- [options]
  --only <a,b>       ${ENTRANTS.join(', ')}
  --workloads <a,b>  Groups, or their members. Default: all, or with --only the first two groups
${Object.entries(GROUPS)
  .map(([group, names]) => `${' '.repeat(21)}${group}: ${names.join(', ')}`)
  .join('\n')}
  --use <a,b>        For todos: ${USES.join(', ')}. Default: both
  --rows <a,b>       For screens: ${SCREEN_ROWS.join(', ')}. Default: all, but the last not for tanstack
  --rounds <n>       How often each contender runs, in turns. Default: 3
  --chart <file>     Writes the medians as an SVG chart
  --update <file>    Replaces the tables of a Markdown page with those that were measured`;

export type Options = ReturnType<typeof readOptions>;

export function readOptions() {
  const { values } = parseArgs({
    options: {
      only: { type: 'string' },
      workloads: { type: 'string' },
      use: { type: 'string' },
      rows: { type: 'string' },
      update: { type: 'string' },
      rounds: { type: 'string', default: '3' },
      chart: { type: 'string' },
      help: { type: 'boolean' },
    },
  });
  const rounds = Number(values.rounds);
  if (!Number.isInteger(rounds) || rounds < 1) {
    throw new Error('--rounds takes a whole number, 1 or more.');
  }
  const update = values.update && fromCaller(values.update);
  if (update && !existsSync(update)) throw new Error(`--update finds no file at ${update}.`);
  const entrants = choose('--only', values.only, ENTRANTS);
  const contenders = namesOf(CONTENDERS).filter((name) => entrants.includes(name));
  const measures = chooseMeasures(values.workloads ?? (values.only && 'todos,screens'));
  const hasScreens = GROUPS.screens.some((name) => measures.includes(name));
  const sizes = choose('--rows', values.rows, SCREEN_ROWS.map(String)).map(Number);
  // A million rows take TanStack DB minutes, so they have to be asked for.
  const peerSizes = values.rows ? sizes : sizes.slice(0, -1);
  const tables = [
    ...sizes.map((rows) => ({ contender: 'us' as const, rows })),
    ...peerSizes.map((rows) => ({ contender: 'tanstack' as const, rows })),
  ].filter(({ contender }) => hasScreens && entrants.includes(contender));
  const ours = contenders.includes('us') ? measures : [];
  return {
    help: values.help,
    rounds,
    contenders,
    workloads: namesOf(WORKLOADS).filter((name) => measures.includes(name)),
    uses: choose('--use', values.use, [...USES]),
    // The others are measured against `none`.
    screens: GROUPS.screens.filter((name) => name === 'none' || measures.includes(name)),
    tables,
    scalings: namesOf(SCALINGS).filter((name) => ours.includes(name)),
    features: namesOf(FEATURES).filter((name) => ours.includes(name)),
    handover: ours.includes('handover'),
    chart: values.chart && fromCaller(values.chart),
    update,
  };
}

/** npm changes the folder, and keeps the one where the command was typed in INIT_CWD. */
function fromCaller(path: string): string {
  return resolve(process.env.INIT_CWD ?? '.', path);
}

function chooseMeasures(list: string | undefined): string[] {
  const chosen = choose('--workloads', list, Object.entries(GROUPS).flat(2));
  return Object.entries(GROUPS).flatMap(([group, names]) =>
    names.filter((name) => chosen.includes(group) || chosen.includes(name)),
  );
}

function choose<Name extends string>(flag: string, list: string | undefined, known: Name[]) {
  const chosen = list?.split(',') ?? known;
  const unknown = chosen.find((name) => !known.includes(name as Name));
  if (unknown !== undefined) {
    throw new Error(`${flag} does not know "${unknown}". Choose from ${known.join(', ')}.`);
  }
  return known.filter((name) => chosen.includes(name));
}
