import { DatabaseError } from '../../../src/contract/errors.js';
import type { BoundParams, SqlValue } from '../../../src/contract/values/value.js';
import { HALF_A_PAIR, type ParsedStatement } from './parse-statement.js';
import { rewrite, type Token } from './split-statements.js';

const MAX_PARAMETERS = 100;

export type Binding = Exclude<SqlValue, bigint>;

export interface Bound {
  /** Gives the text to run in the place of a token, if that differs. */
  replace(token: Token): string | undefined;
  text: string;
  values: Binding[];
}

// The platform binds every number as a real. A bitwise OR makes an integer of it, and unlike CAST
// brings no affinity, which would change what a comparison with text finds.
const asInteger = (placeholder: string): string => `(${placeholder}|0/*integer*/)`;
const AS_INTEGER = /\(([^\s(|]+)\|0\/\*integer\*\/\)/g;

/** A column without an alias is named by its text, which must be the text that was given. */
export function originalName(column: string): string {
  return column.replace(AS_INTEGER, '$1');
}

/** The platform takes values only by position, and of fewer types. */
export function bind(statement: ParsedStatement, params: BoundParams): Bound {
  const refuse = (message: string): never => {
    throw new DatabaseError('INVALID_PARAMETERS', message, { sql: statement.sql });
  };
  const { names, positions } = placeholdersOf(statement.tokens, refuse);
  const values = inOrder(names, params, refuse).map((value, at) => {
    const label = `Parameter ${Array.isArray(params) ? at + 1 : names[at]}`;
    if (typeof value === 'string' && HALF_A_PAIR.test(value)) {
      refuse(
        `${label} holds half of a surrogate pair, which a Durable Object cannot read back. ` +
          'Pass text.toWellFormed() or JSON.stringify(text).',
      );
    }
    if (typeof value !== 'bigint') return value;
    if (Number.isSafeInteger(Number(value))) return Number(value);
    return refuse(
      `${label} is an integer past 2^53, which a Durable Object would round. Pass it as a ` +
        'string, to CAST(? AS INTEGER), and read it with CAST(column AS TEXT).',
    );
  });
  const replace = (token: Token): string | undefined =>
    Number.isSafeInteger(values[positions.get(token) ?? -1]) ? asInteger(token.text) : undefined;
  return { replace, text: rewrite(statement, replace), values };
}

type Refuse = (message: string) => never;

/** Numbers the parameters as SQLite does. One that is only a `?` has no name. */
function placeholdersOf(
  tokens: Token[],
  refuse: Refuse,
): { names: (string | undefined)[]; positions: Map<Token, number> } {
  const names: (string | undefined)[] = [];
  const positions = new Map<Token, number>();
  for (const token of tokens) {
    const { text } = token;
    if (!/^(\?|[:@$#].)/.test(text)) continue;
    const known = /^\?\d/.test(text) ? Number(text.slice(1)) - 1 : names.indexOf(text);
    const position = known < 0 ? names.length : known;
    if (position >= MAX_PARAMETERS) {
      refuse(
        `A Durable Object takes at most ${MAX_PARAMETERS} parameters in a statement. Use ` +
          'executeMany, or pass a list as JSON to json_each(?).',
      );
    }
    names[position] ??= text === '?' ? undefined : text;
    positions.set(token, position);
  }
  return { names: Array.from(names), positions };
}

function inOrder(names: (string | undefined)[], params: BoundParams, refuse: Refuse): SqlValue[] {
  if (Array.isArray(params)) {
    if (params.length === names.length) return params;
    return refuse(
      `The statement takes ${names.length} parameter(s), but got ${params.length}. ` +
        'Pass one value for each placeholder; a ? inside quotes is only text.',
    );
  }
  const unused = new Set(Object.keys(params));
  const values = names.map((name) => {
    if (name === undefined) return refuse('The statement has ? placeholders. Pass an array.');
    const key = Object.hasOwn(params, name) ? name : name.slice(1);
    if (!Object.hasOwn(params, key)) refuse(`Parameter ${name} is missing. Pass null for NULL.`);
    unused.delete(key);
    return params[key] ?? null;
  });
  if (unused.size > 0)
    refuse(`The statement has no parameter named ${[...unused].join(', ')}. Remove or rename it.`);
  return values;
}
