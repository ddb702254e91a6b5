// The tables of a FROM clause, and which of their columns a name stands for.

import { quoteIdentifier } from '../../../src/contract/values/identifier.js';
import { ROWID, tableKey } from '../../tracking/region.js';
import type { Schema } from '../../tracking/schema.js';
import type { Table } from '../../tracking/table.js';
import { Doubt } from '../doubt.js';
import { nameOf, outerPositions, sqlOf, withoutParentheses, type Tokens } from './tokens.js';

const JOIN_WORDS = new Set(['natural', 'left', 'right', 'full', 'outer', 'inner', 'cross', 'join']);
const ENDS_NAME = new Set(['on', 'using', 'indexed', 'not']);
const ROWID_NAMES = ['rowid', '_rowid_', 'oid'];

export interface Source {
  table: Table;
  alias: string;
  /** It is the right side of a left join, and NULLs stand in for it where no row fits. */
  isOptional: boolean;
  /** It is joined by USING or NATURAL, so a column's name alone may stand for two. */
  sharesNames: boolean;
  /** The words before it, its name with any alias and index, and its ON or USING clause. */
  join: Tokens;
  name: Tokens;
  condition: Tokens;
}

export interface ColumnRef {
  source: Source;
  /** Folded, or `ROWID` for any name of that. */
  column: string;
}

export function sourcesOf(from: Tokens, schema: Schema): Source[] {
  const isJoin = (i: number): boolean =>
    from[i]?.text === ',' || (JOIN_WORDS.has(from[i]?.word ?? '') && from[i + 1]?.text !== '.');
  const starts = outerPositions(from).filter((i) => i === 0 || (isJoin(i) && !isJoin(i - 1)));
  const sources = starts.map((start, n) => {
    let at = start;
    while (n > 0 && isJoin(at)) at++;
    return sourceOf(from.slice(start, at), from.slice(at, starts[n + 1]), schema);
  });
  if (new Set(sources.map(({ alias }) => alias)).size < sources.length) {
    throw new Doubt('Two of its tables go by the same name.');
  }
  return sources;
}

function sourceOf(join: Tokens, rest: Tokens, schema: Schema): Source {
  const words = join.map(({ word }) => word);
  if (words.includes('right') || words.includes('full'))
    throw new Doubt('It has a right or full join.');
  if (rest[0]?.text === '(') throw new Doubt('It has joins in parentheses.');
  const nameEnd = rest.findIndex(({ word }) => ENDS_NAME.has(word));
  const named = (nameEnd < 0 ? rest : rest.slice(0, nameEnd)).filter(({ word }) => word !== 'as');
  const isQualified = named[1]?.text === '.';
  const [name, alias = name, ...more] = named
    .slice(isQualified ? 2 : 0)
    .map((token) => nameOf(token) ?? '');
  const databases = isQualified ? [nameOf(named[0]) ?? ''] : ['temp', 'main'];
  const [table] = databases.flatMap(
    (database) => schema.tables.get(tableKey(database, name ?? '')) ?? [],
  );
  // A TEMP view may hide a table. The program then opens others, and is refused for that.
  if (!table || table.isVirtual || !alias || more.length > 0 || /^sqlite(live)?_/.test(name!)) {
    throw new Doubt('It reads a view, a virtual table or something else that is no plain table.');
  }
  const end = rest.findIndex(({ word }) => word === 'on' || word === 'using');
  const condition = end < 0 ? [] : rest.slice(end);
  return {
    table,
    alias,
    isOptional: words.includes('left'),
    sharesNames: words.includes('natural') || condition[0]?.word === 'using',
    join,
    name: end < 0 ? rest : rest.slice(0, end),
    condition,
  };
}

/** The FROM clause, with another table in place of one source if that is given. */
export function fromSql(sources: Source[], replaced?: Source, by?: string): string {
  const parts = sources.map((source) => {
    const name =
      source === replaced ? `${by} AS ${quoteIdentifier(source.alias)}` : sqlOf(source.name);
    return `${sqlOf(source.join)} ${name} ${sqlOf(source.condition)}`;
  });
  return parts.join(' ');
}

/** What tells its rows apart, in the order of a `ChangedRow`'s key. */
export function keyColumnsOf({ table }: Source): string[] {
  if (table.hasRowid) return [ROWID];
  return table.columns.flatMap(({ name, inPrimaryKey }) => (inPrimaryKey ? [name] : []));
}

export function refSql({ source, column }: ColumnRef): string {
  const name = source.table.columnSql(column);
  if (name === undefined) throw new Doubt('A table has columns by all the names of its rowid.');
  return `${quoteIdentifier(source.alias)}.${name}`;
}

/** The column that an expression is, if it is nothing else and that is certain. */
export function refOf(expression: Tokens, sources: Source[]): ColumnRef | undefined {
  const tokens = withoutParentheses(expression);
  const name = nameOf(tokens.at(-1));
  const isQualified = tokens.length === 3 && tokens[1]!.text === '.';
  if (name === undefined || (tokens.length > 1 && !isQualified)) return undefined;
  if (/^(null|current_(date|time|timestamp))$/.test(tokens[0]!.word)) return undefined;
  const among = isQualified ? sources.filter(({ alias }) => alias === nameOf(tokens[0])) : sources;
  const [source, rival] = among.filter(({ table }) =>
    table.columns.some((one) => one.name === name),
  );
  if (rival) return undefined;
  if (source) return { source, column: name === source.table.rowidAlias ? ROWID : name };
  const isRowid = among.length === 1 && among[0]!.table.hasRowid && ROWID_NAMES.includes(name);
  return isRowid ? { source: among[0]!, column: ROWID } : undefined;
}
