const TABLE = /^\|.*(?:\n\|.*)+/gm;

const titleOf = (table: string) => table.split('|')[1]!.trim();

/** Puts each table of `report` in the place of the page's table that has the same first cell. */
export function updateTables(page: string, report: string): string {
  const tables = new Map(report.match(TABLE)?.map((table) => [titleOf(table), table]));
  return page.replace(TABLE, (table) => tables.get(titleOf(table)) ?? table);
}
