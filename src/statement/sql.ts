import { check } from '../check.js';
import { quoteIdentifier } from '../contract/values/identifier.js';
import type { Param } from '../contract/values/value.js';
import { checkSameColumns, columnsOf } from './columns.js';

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

/** A row by column name. It is mapped from the row's own type, so that an interface fits. */
type Columns<Row> = object & { readonly [Name in keyof Row]: Part | undefined };

// By itself, the second signature would take a `Record` for an array.
function valuesOf<Row extends Columns<Row>>(row: Row): SqlFragment;
function valuesOf<Row extends Columns<Row>>(rowOrRows: Row | readonly Row[]): SqlFragment;
function valuesOf(rowOrRows: unknown): SqlFragment {
  const rows = Array.from(Array.isArray(rowOrRows) ? rowOrRows : [rowOrRows], (row) =>
    columnsOf<Part>(row, 'sql.values takes an object or an array of objects'),
  );
  check(rows.length > 0, 'sql.values was given no rows. Skip the INSERT when the list is empty.');
  checkSameColumns(rows);
  const names = [...rows[0]!.keys()];
  if (names.length === 0) {
    check(rows.length === 1, 'sql.values was given rows with no keys. Insert each by itself.');
    return sql`DEFAULT VALUES`;
  }
  const tuples = rows.map((row) => sql`(${sql.list(names.map((name) => row.get(name)!))})`);
  return sql`(${sql.list(names.map((name) => sql.identifier(name)))}) VALUES ${sql.list(tuples)}`;
}

/**
 * `("a", "b") VALUES (?, ?)`, for one row or several with the same keys. A key that is `undefined`
 * is left out, so that its column gets its default.
 */
sql.values = valuesOf;

/** `"a" = ?, "b" = ?`, to follow `SET`. A key that is `undefined` is left out. */
sql.set = <Changes extends Columns<Changes>>(changes: Changes): SqlFragment => {
  const columns = columnsOf<Part>(changes, 'sql.set takes an object');
  check(
    columns.size > 0,
    'sql.set was given no key with a value. Skip the UPDATE when nothing has changed, and pass ' +
      'null, not undefined, for NULL.',
  );
  return sql`${sql.list([...columns].map(([name, value]) => sql`${sql.identifier(name)} = ${value}`))}`;
};

/** Text that is pasted in as SQL. Never pass it anything that a user typed. */
sql.raw = (text: string): SqlFragment => {
  check(typeof text === 'string', 'sql.raw takes a string.');
  return new SqlFragment(text, []);
};
