// Finds what is the same in all the rows of a group. Any other column would be that of some one row.

import { quoteIdentifier } from '../../../src/contract/values/identifier.js';
import { ROWID } from '../../tracking/region.js';
import { refOf, type ColumnRef, type Source } from '../outline/sources.js';
import { sqlOf, withoutParentheses, type Tokens } from '../outline/tokens.js';
import type { Query } from '../plan.js';

export interface Fixed {
  isFixed(expression: Tokens): boolean;
  /** A primary key that may be NULL fixes its row only where it is not. */
  needsKeys: boolean;
}

export function fixedColumnsOf({ sources, groupBy, prober }: Query): Fixed {
  const grouped = groupBy.flatMap((term) => refOf(term, sources) ?? []);
  const isGrouped = ({ source, column }: ColumnRef): boolean =>
    grouped.some((ref) => ref.source === source && ref.column === column);
  for (const source of sources) {
    for (const [key, other] of equalitiesOf(source, sources)) {
      const holdsAlways = !source.isOptional || key.source === source;
      if (key.column === ROWID && holdsAlways && isGrouped(other)) grouped.push(key);
    }
  }

  let needsKeys = false;
  const tables = sources.flatMap((source) => {
    const { table, alias } = source;
    const key = table.columns.filter(({ inPrimaryKey }) => inPrimaryKey);
    const hasKey = key.length > 0 && key.every(({ name }) => isGrouped({ source, column: name }));
    needsKeys ||= hasKey && key.some(({ isRequired }) => !isRequired);
    if (hasKey || isGrouped({ source, column: ROWID })) {
      return [`${table.qualifiedName} AS ${quoteIdentifier(alias)}`];
    }
    const columns = grouped.flatMap((ref) =>
      ref.source === source ? [quoteIdentifier(ref.column)] : [],
    );
    const row = columns.map((column) => `NULL AS ${column}`).join();
    return columns.length > 0 ? [`(SELECT ${row}) AS ${quoteIdentifier(alias)}`] : [];
  });

  // SQLite says whether an expression names nothing else: only then does it compile over these alone.
  const from = tables.length > 0 ? ` FROM ${tables.join()}` : '';
  const sharesNames = sources.some((source) => source.sharesNames);
  const isFixed = (expression: Tokens): boolean =>
    (!sharesNames || refOf(expression, sources) !== undefined) &&
    // Without the table that has such a column, these words would mean something else.
    !expression.some(({ word }) => /^(true|false|rowid|oid|_rowid_)$/.test(word)) &&
    prober.compile(`SELECT ${sqlOf(expression)}${from}`) !== undefined;
  return { isFixed, needsKeys };
}

/** Both ways round, if a source's ON clause is nothing but `a.x = b.y`. */
function equalitiesOf({ condition }: Source, sources: Source[]): [ColumnRef, ColumnRef][] {
  if (condition[0]?.word !== 'on') return [];
  const tokens = withoutParentheses(condition.slice(1));
  const at = tokens.findIndex(({ text }) => text === '=');
  const [left, right] = [refOf(tokens.slice(0, at), sources), refOf(tokens.slice(at + 1), sources)];
  return at > 0 && left && right
    ? [
        [left, right],
        [right, left],
      ]
    : [];
}
