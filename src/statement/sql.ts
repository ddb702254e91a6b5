import { check } from '../check.js';
import { quoteIdentifier } from '../contract/values/identifier.js';
import type { Param } from '../contract/values/value.js';

/** SQL with its parameters, made by {@link sql}. It is a statement, and nests in another. */
export class SqlFragment {
  readonly #isList: boolean;

  constructor(
    readonly sql: string,
    readonly params: readonly Param[],
    isList = false,
  ) {
    this.#isList = isList;
  }

  /** @internal Joins texts and the values between them. */
  static join(texts: readonly string[], values: readonly Part[], isList = false): SqlFragment {
    let text = texts[0] ?? '';
    const params: Param[] = [];
    for (const [index, value] of values.entries()) {
      // Only a real fragment is spliced in as SQL: data that merely has its shape is refused.
      if (value instanceof SqlFragment) {
        text += value.#isList && /\bIN\s*$/i.test(texts[index]!) ? `(${value.sql})` : value.sql;
        for (const param of value.params) params.push(param);
      } else {
        text += '?';
        params.push(value);
      }
      text += texts[index + 1] ?? '';
    }
    return new SqlFragment(text, params, isList);
  }
}

type Part = Param | SqlFragment;

/** Builds a statement from a template. Every `${value}` is bound, never pasted into the SQL. */
export function sql(texts: TemplateStringsArray, ...values: Part[]): SqlFragment {
  check(Array.isArray(texts?.raw), 'sql is a template tag: write sql`…`, not sql(…).');
  return SqlFragment.join(
    texts.map((text, index) => text ?? texts.raw[index]),
    values,
  );
}

/** A quoted table or column name. Several names are joined with dots. */
sql.identifier = (...names: [string, ...string[]]): SqlFragment => {
  check(
    names.length > 0 && names.every((name) => typeof name === 'string'),
    'sql.identifier takes one or more strings.',
  );
  return new SqlFragment(names.map(quoteIdentifier).join('.'), []);
};

/** Values or fragments with commas between them. Right after `IN`, it brings its own brackets. */
sql.list = (values: readonly Part[]): SqlFragment => {
  check(Array.isArray(values), 'sql.list takes an array.');
  const commas = Array.from(values, (_, index) => (index === 0 ? '' : ', '));
  return SqlFragment.join(commas, values, true);
};

/** Text that is pasted in as SQL. Never pass it anything that a user typed. */
sql.raw = (text: string): SqlFragment => {
  check(typeof text === 'string', 'sql.raw takes a string.');
  return new SqlFragment(text, []);
};
