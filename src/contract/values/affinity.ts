/** With `BLOB`, a column stores each value as it is given. */
export type Affinity = 'INTEGER' | 'REAL' | 'NUMERIC' | 'TEXT' | 'BLOB';

/** See https://sqlite.org/datatype3.html#determination_of_column_affinity. */
export function affinityOf(type: string, isStrict = false): Affinity {
  if (/INT/i.test(type)) return 'INTEGER';
  if (/CHAR|CLOB|TEXT/i.test(type)) return 'TEXT';
  if (/^$|BLOB/i.test(type) || (isStrict && /^ANY$/i.test(type))) return 'BLOB';
  return /REAL|FLOA|DOUB/i.test(type) ? 'REAL' : 'NUMERIC';
}
