// Finds the aggregate calls in a query's expressions, and puts parameters in their place.

import type { SqlValue } from '../../../src/contract/values/value.js';
import { Doubt } from '../doubt.js';
import { compareValues, sortingOf } from '../order.js';
import {
  closingOf,
  nameOf,
  splitAtCommas,
  sqlOf,
  type Token,
  type Tokens,
} from '../outline/tokens.js';
import type { Query } from '../plan.js';
import { count, extreme, sum, type Aggregate, type Columns } from './aggregates.js';
import { twinsOf } from './column-types.js';

export class Computed {
  readonly aggregates: Aggregate[] = [];
  /** By the text of a call. */
  readonly #results = new Map<string, string>();

  constructor(
    private readonly query: Query,
    private readonly columns: Columns,
  ) {}

  /** The expression over parameters, two for each aggregate. Undefined if it calls none. */
  sqlOf(expression: Tokens): string | undefined {
    const tokens: Token[] = [];
    let hasAggregate = false;
    for (let at = 0; at < expression.length; at++) {
      const call = callAt(expression, at);
      if (call) {
        hasAggregate = true;
        const key = sqlOf(expression.slice(at, call.end + 1));
        if (!this.#results.has(key)) this.#results.set(key, this.#add(call));
        tokens.push({ text: `(${this.#results.get(key)})`, word: '', followsSpace: true });
        at = call.end;
      } else {
        tokens.push(expression[at]!);
      }
    }
    return hasAggregate ? sqlOf(tokens) : undefined;
  }

  #add(call: Call): string {
    const aggregate = this.#aggregateOf(call);
    const first = 2 * (this.aggregates.push(aggregate) - 1);
    return aggregate.result(
      this.query.prober.parameter(first),
      this.query.prober.parameter(first + 1),
    );
  }

  #aggregateOf({ name, argument, filter }: Call): Aggregate {
    const { prober, clauses, sources } = this.query;
    const isOverridden = prober.parts.connection.run(
      'SELECT 1 FROM pragma_function_list WHERE name = ? COLLATE NOCASE AND NOT builtin',
      [name],
    );
    const isOdd = [...argument, ...filter].some(
      ({ word }) => word === 'collate' || word === 'order',
    );
    const isExtreme = name === 'min' || name === 'max';
    // A parameter cannot carry the mark by which JSON differs from text.
    const isJson = /json\w*\W*\(|->(?!>)/i.test(sqlOf(argument));
    if (isOdd || isOverridden.length > 0 || (isExtreme && (filter.length > 0 || isJson))) {
      throw new Doubt(`Its ${name}() has a form that is not understood.`);
    }
    const isStar = argument.length === 0 || sqlOf(argument) === '*';
    const plain = isStar ? undefined : sqlOf(argument);
    const term = filter.length > 0 ? `CASE WHEN ${sqlOf(filter)} THEN ${plain ?? 1} END` : plain;
    if (name === 'count') return count(term, this.columns);
    if (!isExtreme) return sum(name, term!, this.columns);

    const sorting = sortingOf(
      prober,
      sqlOf(clauses.from),
      `+(${term}) ${name === 'max' ? 'DESC' : ''}`,
    );
    return extreme(name, term!, this.columns, {
      compare: (a: SqlValue, b: SqlValue) => compareValues(prober.parts.connection, a, b, sorting),
      hasSpellings: sorting.collation !== 'BINARY' || twinsOf(argument, sources) === 'any',
    });
  }
}

interface Call {
  name: 'count' | 'sum' | 'total' | 'avg' | 'min' | 'max';
  argument: Tokens;
  filter: Tokens;
  /** The position of its last token. */
  end: number;
}

function callAt(tokens: Tokens, at: number): Call | undefined {
  const name = nameOf(tokens[at]) ?? '';
  if (!/^(count|sum|total|avg|min|max)$/.test(name) || tokens[at + 1]?.text !== '(')
    return undefined;
  const close = closingOf(tokens, at + 1);
  // With several arguments, `min` and `max` are plain functions.
  const [argument = [], second] = splitAtCommas(tokens.slice(at + 2, close));
  if (second) return undefined;
  const hasFilter = tokens[close + 1]?.word === 'filter' && tokens[close + 2]?.text === '(';
  const end = hasFilter ? closingOf(tokens, close + 2) : close;
  return { name: name as Call['name'], argument, filter: tokens.slice(close + 4, end), end };
}
