// Decides where each column of the file goes, and how its fields are read.

import { check } from '../../../addon-api.js';
import { affinityOf } from '../../../contract/values/affinity.js';
import { invalidLine } from '../invalid-file.js';
import { findName, uniqueNames } from '../names.js';
import type { ImportCsvOptions } from '../options.js';
import type { Layout } from '../read/layout.js';
import type { Survey } from '../read/survey.js';
import { exactConverter, typedConverter, type Convert } from './convert.js';
import type { TableColumn } from './table.js';
import { isAmbiguous, markOfColumn, typeOfExact, typeOfTyped } from './types.js';

export interface Target {
  /** Among the file's columns. */
  position: number;
  header: string;
  column: TableColumn;
  convert: Convert;
  isAmbiguous: boolean;
}

export interface Plan {
  targets: Target[];
  skipped: string[];
}

/** `existing` is empty for a table that is yet to be created. */
export function planImport(
  survey: Survey,
  layout: Layout,
  existing: TableColumn[],
  options: ImportCsvOptions,
): Plan {
  // Without a header, the file's columns are the table's, in order.
  const byOrder = layout.hasHeader ? [] : existing.filter(({ isGenerated }) => !isGenerated);
  const headers = uniqueNames(survey.header.map((name, i) => byOrder[i]?.name ?? name));
  const names = byPosition(options.columns, headers, 'columns');
  const types = byPosition(options.types, headers, 'types');
  const plan: Plan = { targets: [], skipped: [] };

  for (const [position, header] of headers.entries()) {
    const holds = survey.holds[position]!;
    const name = names.get(position);
    // Neither a name nor a value: a spreadsheet's margin, or a delimiter at the end of each line.
    const isMargin = layout.hasHeader && !layout.isExact && !survey.header[position] && holds === 0;
    if (isMargin && name === undefined) continue;
    const found =
      name === null || existing.length === 0 ? undefined : match(existing, name ?? header, layout);
    if (name === null || found?.isGenerated) {
      plan.skipped.push(header);
      continue;
    }

    const type = types.get(position);
    const mark = options.decimalMark ?? markOfColumn(holds, survey.holds, layout.delimiter);
    const detected = layout.isExact ? typeOfExact(holds) : typeOfTyped(holds, mark);
    const own = type === 'text' ? 'TEXT' : type ? forcedType(detected) : detected;
    const column = found ?? { name: name ?? header, type: own, affinity: affinityOf(own) };
    // A column without affinity takes what a new one would.
    const affinity =
      column.affinity === 'BLOB' && !layout.isExact ? affinityOf(own) : column.affinity;
    const read = (layout.isExact ? exactConverter : typedConverter)({ affinity, mark, type });
    const isDetected = !type && (!found || found.affinity === 'BLOB');
    const isNeverNull = type === 'text' && column.isRequired && column.default === undefined;
    plan.targets.push({
      position,
      header,
      column,
      convert: isNeverNull ? (field) => read(field) ?? '' : read,
      isAmbiguous: isDetected && !layout.isExact && isAmbiguous(holds, mark),
    });
  }
  checkTargets(plan.targets, layout);
  return plan;
}

/** What the survey took for text may be integers, fractions or both, and NUMERIC keeps either. */
function forcedType(detected: string): string {
  return detected === 'INTEGER' || detected === 'REAL' ? detected : 'NUMERIC';
}

function byPosition<T>(
  option: Readonly<Record<string, T>> = {},
  headers: string[],
  optionName: string,
): Map<number, T> {
  return new Map(
    Object.entries(option).map(([header, value]) => {
      const found = findName(headers, header);
      check(
        found.length === 1,
        `The ${optionName} option names "${header}", which is not one header of the file.`,
      );
      return [found[0]!, value];
    }),
  );
}

function match(existing: TableColumn[], wanted: string, { firstLine }: Layout): TableColumn {
  const names = existing.map(({ name }) => name);
  const found = findName(names, wanted);
  if (found.length === 1) return existing[found[0]!]!;
  throw invalidLine(
    firstLine,
    `"${wanted}" matches ${found.length === 0 ? 'none' : 'several'} of the table's columns ` +
      `(${names.join(', ')}). In the columns option, give it a column, or null to leave it out.`,
  );
}

function checkTargets(targets: Target[], { firstLine }: Layout): void {
  if (targets.length === 0) throw invalidLine(firstLine, 'none of its columns is left to import.');
  const headers = new Map<string, string>();
  for (const { header, column } of targets) {
    if (headers.has(column.name)) {
      throw invalidLine(
        firstLine,
        `both "${headers.get(column.name)}" and "${header}" match the column ${column.name}. In ` +
          'the columns option, give one of them another column, or null to leave it out.',
      );
    }
    headers.set(column.name, header);
  }
}
