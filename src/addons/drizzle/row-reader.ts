// @ts-expect-error Every Drizzle driver maps rows with it, but it is left out of the declarations.
import { mapResultRow } from 'drizzle-orm';
import { Column, getTableName, is, SQL, Subquery } from 'drizzle-orm';
import type { SelectedFieldsOrdered } from 'drizzle-orm/sqlite-core';
import { fingerprintOf, type RowMapping } from '../../addon-api.js';
import { guardMap } from '../../contract/values/guard-map.js';
import type { Row } from '../../contract/values/value.js';
import type { RelationalSelection } from './dialect.js';

/** Makes one of Drizzle's rows from its values, in the order of the columns. */
export interface RowReader {
  read(values: unknown[]): unknown;
  /** Equal for two readers that make the same of the same values. */
  describe(): unknown;
}

export const valuesReader: RowReader = { read: (values) => values, describe: () => 'values' };

/** `joins` says, by table, whether a join always finds a row in it. */
export function fieldsReader(
  fields: SelectedFieldsOrdered,
  joins: Record<string, boolean> | undefined,
): RowReader {
  return {
    read: (values) => mapResultRow(fields, values, joins),
    describe: () =>
      fields.map(({ path, field }) => {
        // A nested object becomes null when all of it comes from one table that a join missed.
        const table = path.length === 2 && is(field, Column) ? getTableName(field.table) : '';
        return [path, describeDecoder(field), ...(table ? [table, joins?.[table]] : [])];
      }),
  };
}

export function relationalReader(
  selection: RelationalSelection,
  mapResult: (rows: unknown[][]) => unknown,
): RowReader {
  return {
    read(values) {
      const result = mapResult([values]);
      // That of `findMany` gives a list, and that of `findFirst` the row.
      return Array.isArray(result) ? result[0] : result;
    },
    describe: () => describeSelection(selection),
  };
}

/** For one run, whose rows are never seen again. */
export function mappingOf(reader: RowReader): RowMapping {
  return {
    key: '',
    byPosition: true,
    map: guardMap((rows) => rows.map((row) => reader.read(Object.values(row)))),
  };
}

/** For a query that may be live. It reads each row once, so an unchanged row keeps its identity. */
export function liveMappingOf(reader: RowReader): RowMapping {
  const known = new WeakMap<Row, unknown>();
  const read = (row: Row): unknown => {
    if (!known.has(row)) known.set(row, reader.read(Object.values(row)));
    return known.get(row);
  };
  return {
    key: JSON.stringify(reader.describe()),
    byPosition: true,
    map: guardMap((rows) => rows.map(read)),
  };
}

function describeSelection(selection: RelationalSelection): unknown[] {
  return selection.map(({ tsKey, field, isJson, selection: nested }) => [
    tsKey,
    isJson ? describeSelection(nested) : describeDecoder(field),
  ]);
}

function describeDecoder(field: object): string {
  if (is(field, SQL.Aliased)) return describeDecoder(field.sql);
  if (is(field, Subquery)) return describeDecoder(field._.sql);
  if (is(field, SQL)) return describeDecoder((field as SQL & { decoder: object }).decoder);
  if (!is(field, Column)) return fingerprintOf(field);
  // A column reaches its whole table, of which only this much bears on how it is read.
  const { columnType, mode, mapFrom } = field as Column & { mode?: string; mapFrom?: object };
  const detail = mapFrom ? fingerprintOf(mapFrom) : mode;
  return detail ? `${columnType} ${detail}` : columnType;
}
