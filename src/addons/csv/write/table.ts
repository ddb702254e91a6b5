// What an import needs to know of an existing table.

import type { Queryable } from '../../../addon-api.js';
import { affinityOf, type Affinity } from '../../../contract/values/affinity.js';

export interface TableColumn {
  name: string;
  type: string;
  affinity: Affinity;
  isGenerated?: boolean;
  isRequired?: boolean;
  /** As an SQL expression. */
  default?: string;
}

interface ColumnInfo {
  name: string;
  type: string;
  notnull: number;
  dflt_value: string | null;
  hidden: number;
  strict: number;
}

/** None if there is no such table. */
export async function readColumns(
  db: Queryable,
  table: string,
  signal?: AbortSignal,
): Promise<TableColumn[]> {
  // 1 is a virtual table's hidden column, and 2 and 3 are generated.
  const sql = `SELECT *, (SELECT min(strict) FROM pragma_table_list(?1)) AS strict
    FROM pragma_table_xinfo(?1) WHERE hidden <> 1`;
  return (await db.query<ColumnInfo>(sql, [table], { signal })).map((column) => ({
    name: column.name,
    type: column.type,
    affinity: affinityOf(column.type, column.strict === 1),
    isGenerated: column.hidden > 1,
    isRequired: column.notnull === 1,
    default: column.dflt_value === null ? undefined : asExpression(column.dflt_value),
  }));
}

/** After DEFAULT, and nowhere else, SQLite takes a bare or quoted name for text. */
function asExpression(value: string): string {
  if (/^(?:null|true|false|current_(?:date|time|timestamp))$/i.test(value)) return value;
  const [, quoted, bare] = /^(?:"((?:[^"]|"")*)"|([\p{L}_][\p{L}\w]*))$/u.exec(value) ?? [];
  const text = quoted?.replaceAll('""', '"') ?? bare;
  return text === undefined ? `(${value}\n)` : `'${text.replaceAll("'", "''")}'`;
}

export async function refersToItself(db: Queryable, table: string): Promise<boolean> {
  const sql = 'SELECT 1 FROM pragma_foreign_key_list(?1) WHERE "table" = ?1 COLLATE NOCASE';
  return (await db.queryOne(sql, [table])) !== null;
}
