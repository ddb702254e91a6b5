// What to add to SQLite's own words, where the way in which a statement was built is the likely cause.

const AT_PARAMETER = 'near "?": syntax error';

const MISPLACED_VALUE =
  '. A value is bound where SQL must stand. ${condition && sql`…`} binds false when the ' +
  'condition fails: write ${condition ? sql`…` : sql``}. For a name, use sql.identifier.';

const TOO_MANY_VALUES = '. Bind fewer in one statement: insert many rows with executeMany.';

/** `failureOf` compiles another text, and returns the message if that fails. */
export function hintFor(
  { message, sql, offset }: { message: string; sql: string; offset?: number },
  failureOf: (sql: string) => string | undefined,
): string {
  if (message === 'too many SQL variables') return TOO_MANY_VALUES;
  if (message === AT_PARAMETER) return MISPLACED_VALUE;
  if (offset === undefined || !message.endsWith('syntax error')) return '';
  // In `WHERE ? done`, SQLite stops only after the value. It is to blame if all is well without it.
  const before = sql.slice(0, offset).trimEnd();
  if (!before.endsWith('?')) return '';
  const failure = failureOf(`${before.slice(0, -1)} ${sql.slice(offset)}`);
  return failure === undefined || failure === AT_PARAMETER ? MISPLACED_VALUE : '';
}
