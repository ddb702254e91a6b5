import { Doubt } from '../doubt.js';
import { outerPositions, type Tokens } from './tokens.js';

const CLAUSES = ['select', 'from', 'where', 'group', 'having', 'order', 'limit'] as const;

/** What follows each keyword. A clause that the query lacks is empty. */
export type Clauses = Record<(typeof CLAUSES)[number], Tokens>;

/** Cuts one plain SELECT into its clauses. SQLite has compiled it, so it is well formed. */
export function clausesOf(tokens: Tokens): Clauses {
  checkIsPlain(tokens);
  const starts = outerPositions(tokens).filter((i) => {
    const { word } = tokens[i]!;
    const isOperator = word === 'from' && tokens[i - 1]?.word === 'distinct';
    return (CLAUSES as readonly string[]).includes(word) && !isOperator;
  });
  const clauses = Object.fromEntries(CLAUSES.map((name) => [name, [] as Tokens])) as Clauses;
  for (const [n, start] of starts.entries()) {
    const name = tokens[start]!.word as keyof Clauses;
    const isTwoWords = name === 'group' || name === 'order' || tokens[start + 1]!.word === 'all';
    clauses[name] = tokens.slice(start + (isTwoWords ? 2 : 1), starts[n + 1]);
  }
  if (clauses.from.length === 0) throw new Doubt('It reads no table.');
  return clauses;
}

function checkIsPlain(tokens: Tokens): void {
  if (tokens[0]?.word !== 'select') throw new Doubt('It does not begin with SELECT.');
  for (const [i, { word }] of tokens.entries()) {
    const [before, after] = [tokens[i - 1], tokens[i + 1]];
    if (word === 'union' || word === 'intersect' || word === 'except') {
      throw new Doubt('It is a compound of several SELECTs.');
    }
    if (
      (word === 'select' && i > 0) ||
      word === 'values' ||
      (word === 'in' && after?.text !== '(')
    ) {
      throw new Doubt('It has a subquery.');
    }
    if (word === 'distinct' && after?.word !== 'from') throw new Doubt('It has DISTINCT.');
    if (
      (word === 'over' && before?.text === ')') ||
      (word === 'window' && tokens[i + 2]?.word === 'as')
    ) {
      throw new Doubt('It has a window function.');
    }
  }
}
