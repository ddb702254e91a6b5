// The platform tells nothing about a statement before it runs, so its text is read here.

export interface Token {
  text: string;
  /** `text` in upper case, to compare with keywords. */
  word: string;
  /** Its index in the statement's text. */
  at: number;
}

export interface SplitStatement {
  /** From its first token to its last, without the semicolon. */
  text: string;
  /** The index of `text` in what was split. */
  start: number;
  tokens: Token[];
}

/** A comment, something in quotes, a parameter, a word, or any other character. */
const TOKEN =
  /--[^\n]*|\/\*[^]*?(?:\*\/|$)|\ufeff|(?:'[^']*'?)+|(?:"[^"]*"?)+|(?:`[^`]*`?)+|\[[^\]]*\]?|\?\d*|[:@#]?[\w$\u0080-\uffff]+|\S/g;

export function splitStatements(sql: string): SplitStatement[] {
  const statements: SplitStatement[] = [];
  let tokens: Token[] = [];
  let start = 0;
  const end = (): void => {
    const last = tokens.at(-1);
    if (!last) return;
    statements.push({ text: sql.slice(start, start + last.at + last.text.length), start, tokens });
    tokens = [];
  };

  for (const { 0: text, index } of sql.matchAll(TOKEN)) {
    if (/^(--|\/\*|\ufeff)/.test(text)) continue;
    if (text === ';' && !isWithinTrigger(tokens)) {
      end();
      continue;
    }
    if (tokens.length === 0) start = index;
    tokens.push({ text, word: text.toUpperCase(), at: index - start });
  }
  end();
  return statements;
}

/** A trigger's body has semicolons of its own, and ends with the only `END` that follows one. */
function isWithinTrigger(tokens: Token[]): boolean {
  return (
    /^(EXPLAIN (QUERY PLAN )?)?CREATE (TEMP |TEMPORARY )?TRIGGER /.test(
      wordsOf(tokens.slice(0, 7)),
    ) && wordsOf(tokens.slice(-2)) !== '; END'
  );
}

export function wordsOf(tokens: Token[]): string {
  return tokens.map(({ word }) => word).join(' ');
}

/** The statement's text, with other text in the place of each token that `replace` gives one for. */
export function rewrite(
  { text, tokens }: SplitStatement,
  replace: (token: Token) => string | undefined,
): string {
  let rewritten = '';
  let from = 0;
  for (const token of tokens) {
    const replacement = replace(token);
    if (replacement === undefined) continue;
    rewritten += text.slice(from, token.at) + replacement;
    from = token.at + token.text.length;
  }
  return rewritten + text.slice(from);
}
