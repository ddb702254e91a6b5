import { tokensOf, type Token } from './tokens.js';

/** One statement of the editor's text. */
export interface SourceStatement {
  /** Without its semicolon and the comments around it, so that it can stand inside another. */
  sql: string;
  /** Where it starts in the text. */
  from: number;
  /** The keyword that says what it does, in upper case. A leading `WITH` is looked past. */
  verb: string;
}

const TRIGGER_START = /^(EXPLAIN (QUERY PLAN )?)?CREATE (TEMP |TEMPORARY )?TRIGGER\b/i;

export function splitStatements(text: string): SourceStatement[] {
  const statements: SourceStatement[] = [];
  let tokens: Token[] = [];
  const endStatement = (): void => {
    if (tokens.length === 0) return;
    const { from } = tokens[0]!;
    statements.push({ sql: text.slice(from, tokens.at(-1)!.to), from, verb: verbOf(tokens) });
    tokens = [];
  };
  for (const token of tokensOf(text)) {
    if (token.text === ';' && !isInsideTrigger(tokens)) endStatement();
    else tokens.push(token);
  }
  endStatement();
  return statements;
}

/** Whether it only reads, and can be a subquery. */
export function isQuery({ verb }: SourceStatement): boolean {
  return verb === 'SELECT' || verb === 'VALUES';
}

/** A trigger's body ends at the END that follows a semicolon. That of a CASE never does. */
function isInsideTrigger(tokens: Token[]): boolean {
  return TRIGGER_START.test(phraseOf(tokens.slice(0, 6))) && phraseOf(tokens.slice(-2)) !== '; END';
}

function verbOf(tokens: Token[]): string {
  const first = phraseOf(tokens.slice(0, 1));
  if (first !== 'WITH') return first;
  let depth = 0;
  for (const [index, { text }] of tokens.entries()) {
    if (text === '(') depth++;
    if (text !== ')' || --depth > 0) continue;
    const next = phraseOf(tokens.slice(index + 1, index + 2));
    if (next !== 'AS' && next !== ',') return next;
  }
  return first;
}

function phraseOf(tokens: Token[]): string {
  return tokens.map(({ text }) => text.toUpperCase()).join(' ');
}
