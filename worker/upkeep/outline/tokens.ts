// Pieces of SQL text. Upkeep cuts and rejoins them, and leaves their meaning to SQLite.

import { foldName } from '../../../src/contract/values/identifier.js';
import type { SqlValue } from '../../../src/contract/values/value.js';
import { spacedTokensOf, unquoted } from '../../sqlite/sql-tokens.js';

export interface Token {
  text: string;
  /** In lower case if it has no quotes and follows no dot, and so may be a keyword. Else empty. */
  word: string;
  followsSpace: boolean;
}

export type Tokens = readonly Token[];

/**
 * Each parameter gets a number, as in `?2`, so that pieces can be moved and repeated. Those of one value
 * get the same, since a query builder binds it anew wherever it repeats an expression.
 */
export function tokenize(
  sql: string,
  parameters: (string | undefined)[] = [],
  values: SqlValue[] = [],
): Token[] {
  let highest = 0;
  const numbered = (name: string): string => {
    const number =
      name[0] === '?' ? Number(name.slice(1)) || highest + 1 : parameters.indexOf(name) + 1;
    highest = Math.max(highest, number);
    return `?${values.indexOf(values[number - 1]!) + 1 || number}`;
  };
  return spacedTokensOf(sql).map(({ text, followsSpace }, i, all) => ({
    text: /^[?:@#$]/.test(text) ? numbered(text) : text,
    word: /^[a-z_]/i.test(text) && all[i - 1]?.text !== '.' ? foldName(text) : '',
    followsSpace,
  }));
}

export function sqlOf(tokens: Tokens): string {
  return tokens
    .map(({ text, followsSpace }, i) => (i > 0 && followsSpace ? ' ' : '') + text)
    .join('');
}

/** The same for two pieces that differ only in their spacing, and the case of their words. */
export function spellingOf(tokens: Tokens): string {
  return tokens.map(({ text, word }) => word || text).join(' ');
}

/** The folded name that a token stands for, if it can be one. */
export function nameOf(token: Token | undefined): string | undefined {
  return token && /^[a-z_"`[\u0080-\uffff]/i.test(token.text)
    ? foldName(unquoted(token.text))
    : undefined;
}

/** The positions of the tokens that no parentheses enclose. Those of the outermost ones count. */
export function outerPositions(tokens: Tokens): number[] {
  let depth = 0;
  return [...tokens.keys()].filter((i) => {
    if (tokens[i]!.text === '(') return depth++ === 0;
    return (tokens[i]!.text === ')' ? --depth : depth) === 0;
  });
}

export function splitAtCommas(tokens: Tokens): Tokens[] {
  if (tokens.length === 0) return [];
  const ends = [...outerPositions(tokens).filter((i) => tokens[i]!.text === ','), tokens.length];
  return ends.map((end, i) => tokens.slice(i === 0 ? 0 : ends[i - 1]! + 1, end));
}

/** The position of the parenthesis that closes the one at `open`. */
export function closingOf(tokens: Tokens, open: number): number {
  return open + outerPositions(tokens.slice(open))[1]!;
}

export function withoutParentheses(tokens: Tokens): Tokens {
  const isEnclosed = tokens[0]?.text === '(' && closingOf(tokens, 0) === tokens.length - 1;
  return isEnclosed ? withoutParentheses(tokens.slice(1, -1)) : tokens;
}
