/** Quotes a name, so that SQLite reads all of it as one identifier. */
export function quoteIdentifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}
