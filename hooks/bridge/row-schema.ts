import { DatabaseError } from '../../src/contract/errors.js';
import { IS_DEVELOPMENT } from './development.js';
import { liveResults, shareStructure } from './cache/share-structure.js';

/** What we use of a [Standard Schema](https://standardschema.dev), such as one of Zod or Valibot. */
export interface RowSchema<Output> {
  readonly '~standard': {
    readonly validate: (value: unknown) => Verdict<Output> | Promise<Verdict<Output>>;
  };
}

type Verdict<Output> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

interface Issue {
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[];
}

export interface WithSchema<R> {
  /** Checks each row, and gives it its type. A row that fails is the query's error. */
  schema?: RowSchema<R>;
}

/** What a schema made of each row. */
export type CheckedRows = WeakMap<object, { schema: object; output: unknown }>;

export type Select = (data: unknown) => unknown;

/**
 * A `select` that checks the rows first. Done there, a schema needs no place in the key, and so may
 * be written inline.
 */
export function selectWith(
  schema: RowSchema<unknown> | undefined,
  select: Select | undefined,
  checked: CheckedRows,
): Select | undefined {
  if (!schema) return select;
  const checkRow = (row: object, index = 0): unknown => {
    const known = checked.get(row);
    if (known?.schema === schema) return known.output;
    const output = shareStructure(known?.output, validate(schema, row, index));
    if (Object(row) === row) checked.set(row, { schema, output });
    return output;
  };
  return (data) => {
    // Initial and placeholder data are of the schema's type already.
    if (liveResults.has(data as object)) {
      data = Array.isArray(data) ? data.map(checkRow) : checkRow(data as object);
    }
    return select ? select(data) : data;
  };
}

function validate(schema: RowSchema<unknown>, row: object, index: number): unknown {
  const verdict = schema['~standard']?.validate(row);
  if (!verdict || 'then' in verdict) {
    verdict?.catch(() => {});
    throw new DatabaseError(
      'INVALID_ARGUMENT',
      IS_DEVELOPMENT
        ? 'schema must be a Standard Schema, such as one of Zod or Valibot, that answers at once: ' +
            'one with no async check, and no transform that throws.'
        : 'schema must be a Standard Schema with no async check.',
    );
  }
  if (!verdict.issues) return verdict.value;
  // The validator's own messages may quote stored values.
  const columns = verdict.issues.flatMap(({ path: [first] = [] }) =>
    first === undefined ? [] : String(typeof first === 'object' ? first.key : first),
  );
  throw new DatabaseError(
    'INVALID_ROW',
    `Row ${index + 1} does not fit the schema${columns.length > 0 ? `, in ${[...new Set(columns)].join(', ')}` : ''}.` +
      (IS_DEVELOPMENT ? " See this error's cause, and mend the row or the schema." : ''),
    { cause: verdict.issues },
  );
}
