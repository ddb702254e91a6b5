import { affinityOf } from '../../../src/contract/values/affinity.js';
import { quoteIdentifier } from '../../../src/contract/values/identifier.js';
import { ROWID } from '../../tracking/region.js';
import type { Column, Table } from '../../tracking/table.js';
import { sortingOf } from '../order.js';
import { refOf, type Source } from '../outline/sources.js';
import type { Tokens } from '../outline/tokens.js';
import type { Prober } from '../prober.js';

/**
 * Which whole numbers an expression may give in two forms that are equal. A column's affinity makes
 * 1.0 into 1 or the reverse, but leaves -0.0 beside 0.
 */
export function twinsOf(expression: Tokens, sources: Source[]): 'none' | 'zero' | 'any' {
  const ref = refOf(expression, sources);
  if (!ref || ref.column === ROWID) return ref ? 'none' : 'any';
  const { type } = ref.source.table.columns.find(({ name }) => name === ref.column)!;
  // To take ANY for no affinity is on the safe side.
  const affinity = affinityOf(type, true);
  return affinity === 'TEXT' ? 'none' : affinity === 'BLOB' ? 'any' : 'zero';
}

/** The columns of a table in which values compare as they do in this one. */
export function columnsLike(table: Table, prober: Prober): string {
  const [[isStrict]] = prober.parts.connection.run<[number]>(
    'SELECT strict FROM pragma_table_list WHERE schema = ? AND name = ?',
    [table.database, table.name],
  ) as [[number]];
  const declare = (column: Column): string => {
    const name = quoteIdentifier(column.name);
    const { collation } = sortingOf(prober, table.qualifiedName, name);
    return `${name} ${affinityOf(column.type, isStrict === 1)} COLLATE ${quoteIdentifier(collation)}`;
  };
  return table.columns.map(declare).join(', ');
}
