import { check, knownIndexes, sql, warnOfUnknown, type Transaction } from '../../addon-api.js';
import { buildIndex } from './build-index.js';
import { knownIndexOf } from './index-set.js';
import { markedText, type MarkedText } from './marked-text.js';
import { MARK } from './segments.js';

export interface FtsIndexOptions {
  /** Of the FTS5 table. Default: the table's, with `_fts` after it. */
  name?: string;
  /** FTS5's option. Default: `'unicode61 remove_diacritics 2'`, which ignores case and accents. */
  tokenize?: string;
  /** Lengths of prefixes to index as well, which makes a search for so few letters quicker. */
  prefix?: readonly number[];
}

export interface FtsIndex<Column extends string = string> {
  /** Makes the index, or makes it anew, and the triggers that keep it in step. */
  migration: (tx: Transaction) => Promise<void>;
  /** SQL for a column's whole text, with its matches marked for `ftsSegments`. */
  highlight(column: Column): MarkedText;
  /** Likewise for a few words around the best match: in that column, or else in any. */
  snippet(column?: Column, options?: { words?: number }): MarkedText;
}

const MAX_SNIPPET_WORDS = 64;

/** Describes a full-text index over some columns of a table. Its rowids are those of the table. */
export function ftsIndex<const Column extends string>(
  table: string,
  columns: readonly Column[],
  {
    name = `${table}_fts`,
    tokenize = 'unicode61 remove_diacritics 2',
    prefix = [],
    ...unknown
  }: FtsIndexOptions = {},
): FtsIndex<Column> {
  check(
    Array.isArray(columns) &&
      columns.length > 0 &&
      [table, name, tokenize, ...columns].every((text) => typeof text === 'string'),
    'ftsIndex takes the name of a table, and an array of one or more of its columns.',
  );
  check(
    Array.isArray(prefix) && prefix.every(Number.isInteger),
    'prefix must be an array of lengths, such as [2, 3].',
  );
  const [stray] = Object.keys(unknown);
  check(
    stray === undefined,
    `The options of ftsIndex are name, tokenize and prefix, and not ${stray}.`,
  );
  const index = sql.identifier(name);
  const positionOf = (column: Column): number => {
    check(
      columns.includes(column),
      `${name} has the columns ${columns.join(', ')}, and not ${column}.`,
    );
    return columns.indexOf(column);
  };
  const plan = { table, columns, name, tokenize, prefix };
  const migration = (tx: Transaction): Promise<void> => buildIndex(tx, plan);
  knownIndexes.set(migration, knownIndexOf(plan));
  return {
    migration,
    highlight: (column) => markedText('highlight', index, [positionOf(column), MARK, MARK]),
    snippet(column, options = {}) {
      check(
        typeof column !== 'object' && typeof options === 'object',
        'snippet takes a column or undefined, and then { words }.',
      );
      warnOfUnknown('snippet', options, ['words']);
      const { words = 16 } = options;
      check(
        Number.isInteger(words) && words > 0 && words <= MAX_SNIPPET_WORDS,
        `words must be from 1 to ${MAX_SNIPPET_WORDS}.`,
      );
      const position = column === undefined ? -1 : positionOf(column);
      return markedText('snippet', index, [position, MARK, MARK, '…', words]);
    },
  };
}
