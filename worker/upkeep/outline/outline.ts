// A query's outline: its clauses, and which result column each of their terms stands for.

import { foldName, quoteIdentifier } from '../../../src/contract/values/identifier.js';
import type { SqlValue } from '../../../src/contract/values/value.js';
import { unquoted } from '../../sqlite/sql-tokens.js';
import type { Compiled } from '../../statements/compile.js';
import type { Schema } from '../../tracking/schema.js';
import { Doubt } from '../doubt.js';
import { clausesOf, type Clauses } from './clauses.js';
import { refOf, sourcesOf, type Source } from './sources.js';
import {
  nameOf,
  splitAtCommas,
  sqlOf,
  tokenize,
  withoutParentheses,
  type Tokens,
} from './tokens.js';

export interface Item {
  expression: Tokens;
  /** Folded. */
  alias: string | undefined;
}

export interface OrderTerm {
  expression: Tokens;
  /** With its collation, direction and place for NULLs, and without any alias. */
  sql: string;
}

export interface Outline {
  clauses: Clauses;
  sources: Source[];
  /** One for each result column. */
  items: Item[];
  groupBy: Tokens[];
  orderBy: OrderTerm[];
}

export function outlineOf(
  { raw, parameters, columns }: Compiled,
  values: SqlValue[],
  schema: Schema,
): Outline {
  const clauses = clausesOf(tokenize(raw.sql, parameters, values));
  const sources = sourcesOf(clauses.from, schema);
  const written = splitAtCommas(clauses.select).flatMap((item) => expandStar(item, sources));
  if (written.length !== columns.length) throw new Doubt('Its result columns are not understood.');
  const items = written.map((tokens, i) => itemOf(tokens, columns[i]!));
  if (items.some(({ alias }) => alias === 'true' || alias === 'false')) {
    throw new Doubt('It has a result column named true or false.');
  }
  const expand = (tokens: Tokens): Tokens => withoutAliases(tokens, items, sources);
  return {
    clauses: { ...clauses, where: expand(clauses.where), having: expand(clauses.having) },
    sources,
    items,
    // In GROUP BY a column's name comes before an alias, and in ORDER BY after it.
    groupBy: splitAtCommas(clauses.group).map((term) =>
      refOf(term, sources) ? term : (itemNamedBy(term, items)?.expression ?? term),
    ),
    orderBy: splitAtCommas(clauses.order).map((term) => orderTermOf(term, items, expand)),
  };
}

function expandStar(item: Tokens, sources: Source[]): Tokens[] {
  if (item.at(-1)!.text !== '*') return [item];
  return sources.flatMap(({ alias, table, join, condition, sharesNames }, n) => {
    if (item.length > 1 && alias !== nameOf(item[0])) return [];
    const isShared = (name: string): boolean =>
      join.some(({ word }) => word === 'natural')
        ? sources.slice(0, n).some((left) => left.table.columns.some((one) => one.name === name))
        : condition.slice(1).some((token) => nameOf(token) === name);
    return table.columns
      .filter(({ name }) => !(item.length === 1 && sharesNames && isShared(name)))
      .map(({ name }) => quoteIdentifier(name))
      .map((name) => tokenize(`${quoteIdentifier(alias)}.${name} AS ${name}`));
  });
}

/** Its last word is an alias if SQLite has named the column so. */
function itemOf(tokens: Tokens, column: string): Item {
  const [before, last] = [tokens.at(-2), tokens.at(-1)!];
  const name = foldName(unquoted(last.text));
  const hasAlias = before !== undefined && before.text !== '.' && name === foldName(column);
  if (!hasAlias) return { expression: tokens, alias: undefined };
  return { expression: tokens.slice(0, before.word === 'as' ? -2 : -1), alias: name };
}

/** Inside an expression, a name stands for a result column only if no table has it. */
function withoutAliases(tokens: Tokens, items: Item[], sources: Source[]): Tokens {
  return tokens.flatMap((token, i) => {
    const name = nameOf(token);
    const item = name === undefined ? undefined : items.find(({ alias }) => alias === name);
    const isOperand =
      !/^(\.|as|collate)$/.test(tokens[i - 1]?.word || (tokens[i - 1]?.text ?? '')) &&
      !/^[.(']/.test(tokens[i + 1]?.text ?? '') &&
      !/^(null|isnull|notnull|current_\w+)$/.test(token.word);
    const isColumn =
      /^(_rowid_|rowid|oid)$/.test(name ?? '') ||
      sources.some((source) => refOf([token], [source]));
    if (!item || !isOperand || isColumn) return token;
    return tokenize(` (${sqlOf(item.expression)})`);
  });
}

function orderTermOf(term: Tokens, items: Item[], expand: (tokens: Tokens) => Tokens): OrderTerm {
  let end = term.length;
  if (term[end - 2]?.word === 'nulls' && /^(first|last)$/.test(term[end - 1]!.word)) end -= 2;
  if (end > 1 && /^(asc|desc)$/.test(term[end - 1]!.word)) end--;
  const written = expand(term.slice(0, end));
  const direction = sqlOf(term.slice(end));
  while (term[end - 2]?.word === 'collate') end -= 2;
  const item = itemNamedBy(term.slice(0, end), items);
  if (!item) return { expression: written, sql: `${sqlOf(written)} ${direction}` };
  return {
    expression: item.expression,
    sql: `(${sqlOf(item.expression)}) ${sqlOf(term.slice(end))}`,
  };
}

/** The result column that a term names, by its alias or its number. */
function itemNamedBy(term: Tokens, items: Item[]): Item | undefined {
  const tokens = withoutParentheses(term);
  const named = (name?: string): Item | undefined =>
    name === undefined ? undefined : items.find(({ alias }) => alias === name);
  if (tokens.length === 1 && /^\d+$/.test(tokens[0]!.text))
    return items[Number(tokens[0]!.text) - 1];
  if (tokens.length === 1 && nameOf(tokens[0]) !== undefined) {
    if (!/^(null|current_\w+)$/.test(tokens[0]!.word)) return named(nameOf(tokens[0]));
  }
  // SQLite sees through signs, hints and collations to a number or an alias. We do not try to.
  const core = tokens.filter(
    ({ text, word }, i) =>
      !/^[-+(),]$/.test(text) &&
      !/^(collate|(un)?likely|likelihood)$/.test(word) &&
      tokens[i - 1]?.word !== 'collate',
  );
  const isWrapped = tokens.some(({ word }) => /^(collate|(un)?likely|likelihood)$/.test(word));
  const isNumber = core.every(({ text }) => /^[\d.]/.test(text));
  if (isNumber || (isWrapped && core[1]?.text !== '.' && named(nameOf(core[0])))) {
    throw new Doubt('A term of its ORDER BY or GROUP BY is not understood.');
  }
  return undefined;
}
