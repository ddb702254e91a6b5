/** A string, or any other character that JSON has outside one. A string may hold a line break. */
const TOKEN = /"[^"\\]*(?:\\[^][^"\\]*)*"|[\s\w{}[\]:,.+-]/y;

/** Beyond any reply that is meant. It keeps a run of openings from taking quadratic time. */
const MAX_DEPTH = 8;

/**
 * The JSON objects in a text that `isWanted`, in order, also from within others. Each opening brace
 * is tried by itself, so that the braces and quotes of prose need not pair up.
 */
export function jsonObjectsIn<T>(text: string, isWanted: (value: unknown) => value is T): T[] {
  const objects: T[] = [];
  let end = 0;
  for (const { index } of text.matchAll(/\{\s*"/g)) {
    const found = index < end ? undefined : objectAt(text, index);
    if (!found || !isWanted(found.value)) continue;
    objects.push(found.value);
    end = found.end;
  }
  return objects;
}

function objectAt(text: string, start: number): { value: unknown; end: number } | undefined {
  let json = '';
  let depth = 0;
  TOKEN.lastIndex = start;
  do {
    const token = TOKEN.exec(text)?.[0];
    if (token === undefined || (token === '{' && ++depth > MAX_DEPTH)) return undefined;
    if (token === '}') depth--;
    json += token.startsWith('"') ? withEscapedBreaks(token) : token;
  } while (depth > 0);
  try {
    return { value: JSON.parse(json), end: TOKEN.lastIndex };
  } catch {
    return undefined;
  }
}

/** JSON forbids them in a string, but SQL of several lines invites them. */
function withEscapedBreaks(string: string): string {
  return string.replace(/[\n\r\t]/g, (blank) => JSON.stringify(blank).slice(1, -1));
}
