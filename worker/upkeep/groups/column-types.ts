import { quoteIdentifier } from '../../../src/contract/values/identifier.js';
import { ROWID } from '../../tracking/region.js';
import type { Column, Table } from '../../tracking/table.js';
import { sortingOf } from '../order.js';
import { refOf, type Source } from '../outline/sources.js';
import type { Tokens } from '../outline/tokens.js';
import type { Prober } from '../prober.js';

/** It is a column whose affinity lets it hold 1 or 1.0, but not both. */
export function hasOneSpelling(expression: Tokens, sources: Source[]): boolean {
  const ref = refOf(expression, sources);
  if (!ref || ref.column === ROWID) return ref !== undefined;
  const { type } = ref.source.table.columns.find(({ name }) => name === ref.column)!;
  return /INT|CHAR|CLOB|TEXT/i.test(type) || !/^(ANY)?$|BLOB/i.test(type);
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

/** See https://sqlite.org/datatype3.html#determination_of_column_affinity. */
function affinityOf(type: string, isStrict: boolean): string {
  if (/INT/i.test(type)) return 'INTEGER';
  if (/CHAR|CLOB|TEXT/i.test(type)) return 'TEXT';
  if (/^$|BLOB/i.test(type) || (isStrict && /^ANY$/i.test(type))) return 'BLOB';
  return /REAL|FLOA|DOUB/i.test(type) ? 'REAL' : 'NUMERIC';
}
