import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { CONTENDERS, FEATURES, namesOf, SCALINGS, WORKLOADS } from '../catalogue.js';

const MEASURES = [
  ...namesOf(WORKLOADS),
  ...namesOf(SCALINGS),
  'handover' as const,
  ...namesOf(FEATURES),
];

export const USAGE = `Usage: npm run bench -- [options]
  --only <a,b>       ${namesOf(CONTENDERS).join(', ')}
  --workloads <a,b>  ${MEASURES.join(', ')}
                     Default: all of them, or with --only the first ${namesOf(WORKLOADS).length}, which compare contenders
  --rounds <n>       How often each contender runs, in turns. Default: 3
  --chart <file>     Writes the medians as an SVG chart`;

export type Options = ReturnType<typeof readOptions>;

export function readOptions() {
  const { values } = parseArgs({
    options: {
      only: { type: 'string' },
      workloads: { type: 'string' },
      rounds: { type: 'string', default: '3' },
      chart: { type: 'string' },
      help: { type: 'boolean' },
    },
  });
  const rounds = Number(values.rounds);
  if (!Number.isInteger(rounds) || rounds < 1) {
    throw new Error('--rounds takes a whole number, 1 or more.');
  }
  const contenders = choose('--only', values.only, namesOf(CONTENDERS));
  const isComparison = values.only !== undefined && values.workloads === undefined;
  const measures = isComparison
    ? namesOf(WORKLOADS)
    : choose('--workloads', values.workloads, MEASURES);
  const ours = contenders.includes('us') ? measures : [];
  return {
    help: values.help,
    rounds,
    contenders,
    workloads: namesOf(WORKLOADS).filter((name) => measures.includes(name)),
    scalings: namesOf(SCALINGS).filter((name) => ours.includes(name)),
    features: namesOf(FEATURES).filter((name) => ours.includes(name)),
    handover: ours.includes('handover'),
    // npm changes the folder, and keeps the one where the command was typed in INIT_CWD.
    chart: values.chart && resolve(process.env.INIT_CWD ?? '.', values.chart),
  };
}

function choose<Name extends string>(flag: string, list: string | undefined, known: Name[]) {
  const chosen = list?.split(',') ?? known;
  const unknown = chosen.find((name) => !known.includes(name as Name));
  if (unknown !== undefined) {
    throw new Error(`${flag} does not know "${unknown}". Choose from ${known.join(', ')}.`);
  }
  return known.filter((name) => chosen.includes(name));
}
