/** A comment, something in quotes, a word, or any other character. The last may be left open. */
const TOKEN =
  /--[^\n]*|\/\*[^]*?(?:\*\/|$)|(?:'[^']*'?)+|(?:"[^"]*"?)+|(?:`[^`]*`?)+|\[[^\]]*\]?|[\w$\u0080-\uffff]+|\S/g;

/** The text's first statement, as its tokens without the comments. It must be no trigger. */
export function firstStatementOf(sql: string): { tokens: string[]; length: number } {
  const tokens: string[] = [];
  for (const { 0: token, index } of sql.matchAll(TOKEN)) {
    if (token === ';') return { tokens, length: index + 1 };
    if (!/^(--|\/\*)/.test(token)) tokens.push(token);
  }
  return { tokens, length: sql.length };
}

/** Before any other token: a byte-order mark, a parameter, and a number. */
const WHOLE_TOKEN = new RegExp(
  String.raw`\ufeff|\?\d*|[:@#][\w$\u0080-\uffff]+|0x\w+|(?:\d[\d_]*\.?|\.\d)[\d_]*(?:e[+-]?[\d_]+)?|${TOKEN.source}`,
  'gi',
);

/** The tokens of a single statement, with numbers and parameters whole. A comment counts as a space. */
export function spacedTokensOf(sql: string): { text: string; followsSpace: boolean }[] {
  const tokens = [];
  let end = 0;
  for (const { 0: text, index } of sql.matchAll(WHOLE_TOKEN)) {
    if (/^(;|\ufeff|--|\/\*)/.test(text)) continue;
    tokens.push({ text, followsSpace: index > end });
    end = index + text.length;
  }
  return tokens;
}

/** The name that a token stands for, in any of SQLite's four kinds of quotes or in none. */
export function unquoted(token: string): string {
  const quote = token[0]!;
  if (quote === '[') return token.slice(1, -1);
  return `'"\``.includes(quote) ? token.slice(1, -1).replaceAll(quote + quote, quote) : token;
}
