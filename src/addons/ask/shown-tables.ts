import { check, type TableSchema } from '../../addon-api.js';

/** What the model may see of `db.schema()`, in its order, whatever the order of `names`. */
export function shownTables(schema: TableSchema[], names?: readonly string[]): TableSchema[] {
  const usable = schema.filter((table) => table.columns.length > 0);
  if (!names) return usable;
  for (const name of names) {
    check(
      usable.some((table) => isSameName(table.name, name)),
      `tables names "${name}", but the database has no such table or working view. ` +
        `It has: ${usable.map((table) => table.name).join(', ') || 'none'}.`,
    );
  }
  return usable.filter((table) => names.some((name) => isSameName(table.name, name)));
}

/** SQLite ignores the case of ASCII letters only. */
function isSameName(a: string, b: string): boolean {
  const folded = (name: string): string => name.replace(/[A-Z]/g, (upper) => upper.toLowerCase());
  return folded(a) === folded(b);
}
