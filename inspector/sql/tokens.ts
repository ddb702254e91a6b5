export interface Token {
  text: string;
  from: number;
  to: number;
}

// As in SQLite, a comment or a quote that is never closed runs to the end.
const COMMENT = /--[^\n]*|\/\*[^]*?(?:\*\/|$)/;
const QUOTED = /(?:'[^']*'?)+|(?:"[^"]*"?)+|(?:`[^`]*`?)+|\[[^\]]*\]?/;
const WORD = /[\w$\u0080-\ufefe\uff00-\uffff]+/;
const TOKEN = new RegExp(`(${COMMENT.source})|${QUOTED.source}|${WORD.source}|\\S`, 'g');

/** The words, quoted texts and signs of some SQL, without its comments. */
export function* tokensOf(sql: string): Generator<Token> {
  for (const { 0: text, 1: comment, index } of sql.matchAll(TOKEN)) {
    if (comment === undefined) yield { text, from: index, to: index + text.length };
  }
}

/** The name that a word or a quoted identifier stands for. */
export function nameOf({ text }: Token): string {
  const quote = text[0]!;
  if (quote === '[') return text.slice(1, -1);
  return '"`'.includes(quote) ? text.slice(1, -1).replaceAll(quote + quote, quote) : text;
}
