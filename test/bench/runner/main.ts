import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { timed } from '../sample.js';
import { drawChart } from './chart.js';
import { measureContender } from './measure-contender.js';
import { measureHandover, measureScalings } from './measure-core.js';
import { measureFeature } from './measure-feature.js';
import { measureScreens } from './measure-screens.js';
import { readOptions, USAGE, type Options } from './options.js';
import { formatReport } from './report.js';
import { Results } from './results.js';
import { withSite } from './site.js';
import { updateTables } from './update-tables.js';

async function measure(site: string, options: Options): Promise<Results> {
  const { rounds, contenders, workloads, screens, tables, scalings, handover, features } = options;
  const results = new Results();
  const turns = new Map<string, () => Promise<void>>();
  for (const name of workloads.length ? contenders : []) {
    turns.set(name, () => measureContender(site, name, options, results));
  }
  for (const table of tables) {
    const name = `${table.contender} over ${table.rows} rows`;
    turns.set(name, () => measureScreens(site, table, screens, results));
  }
  if (scalings.length) turns.set('scaling', () => measureScalings(site, scalings, results));
  if (handover) turns.set('handover', () => measureHandover(site, results));
  for (const name of features) turns.set(name, () => measureFeature(site, name, results));
  if (turns.size === 0)
    throw new Error('None of those contenders runs those workloads: add us to --only.');

  const order = [...turns];
  for (let round = 1; round <= rounds; round++) {
    for (const [name, turn] of order) {
      const { ms } = await timed(turn);
      console.error(`Round ${round} of ${rounds}: ${name} took ${Math.round(ms / 1000)} s`);
    }
    // A machine that slows down or warms up must not always favour the same contender.
    order.reverse();
  }
  return results;
}

async function run(options: Options): Promise<void> {
  const results = await withSite((site) => measure(site, options));
  const report = formatReport(options, results);
  console.log(`\n${report}`);
  if (options.update) {
    writeFileSync(options.update, updateTables(readFileSync(options.update, 'utf8'), report));
  }
  if (options.chart) {
    mkdirSync(dirname(options.chart), { recursive: true });
    writeFileSync(options.chart, drawChart(options, results));
  }
}

function optionsOrExit(): Options {
  try {
    return readOptions();
  } catch (error) {
    console.error(`${(error as Error).message}\n\n${USAGE}`);
    process.exit(1);
  }
}

const options = optionsOrExit();
if (options.help) console.log(USAGE);
else await run(options);
