// Makes column names of a header, and matches names as a person would.

/** The positions of the best matches: the same name, else but for case, else but for spacing too. */
export function findName(names: readonly string[], wanted: string): number[] {
  for (const key of [String, foldCase, foldSpacing]) {
    const target = key(wanted);
    const found = names.flatMap((name, position) => (key(name) === target ? [position] : []));
    if (found.length > 0) return found;
  }
  return [];
}

function foldCase(name: string): string {
  // Upper case, because it brings ß and SS together.
  return name.normalize('NFKC').toUpperCase();
}

export function foldSpacing(name: string): string {
  return foldCase(name).replace(/[\s_\u200b-]/g, '') || name;
}

/** Gives each column a name that SQLite can tell from the others. */
export function uniqueNames(header: readonly string[]): string[] {
  const fold = (name: string): string => name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  const given = header.map((name) => name.replaceAll('\0', ''));
  const reserved = new Set(given.map(fold));
  const taken = new Set<string>();
  return given.map((own, position) => {
    const base = own || `column_${position + 1}`;
    let name = base;
    for (let n = 2; taken.has(fold(name)) || (name !== own && reserved.has(fold(name))); n++) {
      name = `${base}_${n}`;
    }
    taken.add(fold(name));
    return name;
  });
}
