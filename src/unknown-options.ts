const warned = new Set<string>();

/** Warns, once for each name, of the options that `owner` does not have. It refuses nothing. */
export function warnOfUnknown(owner: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null) return;
  for (const name of Object.keys(options))
    if (!known.includes(name)) warnOfOption(owner, name, nearest(name, known));
}

export function warnOfOption(owner: string, name: string, meant: string): void {
  const warning = `react-live-sqlite: ${owner} has no option "${name}", and ignores it. Did you mean "${meant}"?`;
  if (!warned.has(warning)) console.warn(warning);
  warned.add(warning);
}

/** The name that has the largest share of its letters, in order, in common with `name`. */
function nearest(name: string, known: readonly string[]): string {
  const likeness = (other: string): number =>
    commonLength(name.toLowerCase(), other.toLowerCase()) / (name.length + other.length);
  return known.reduce((best, other) => (likeness(other) > likeness(best) ? other : best));
}

/** The length of the longest common subsequence. */
function commonLength(a: string, b: string): number {
  let above = new Array<number>(b.length + 1).fill(0);
  for (const letter of a) {
    const row = [0];
    for (let at = 0; at < b.length; at++) {
      row.push(letter === b[at] ? above[at]! + 1 : Math.max(row[at]!, above[at + 1]!));
    }
    above = row;
  }
  return above[b.length]!;
}
