// Some programs write a code as the formula ="0123", so that a spreadsheet keeps it as text.

const GUARDED = /="((?:[^"\r\n]|"")*)"/y;

/** The formula that begins at `at`, if one does. */
export function guardedAt(text: string, at: number): string | undefined {
  GUARDED.lastIndex = at;
  return GUARDED.exec(text)?.[0];
}

/** The text inside such a formula, or any other field as it is. */
export function unguard(field: string): string {
  const isGuarded = field[0] === '=' && guardedAt(field, 0) === field;
  return isGuarded ? field.slice(2, -1).replaceAll('""', '"') : field;
}
