/** A value as SQLite returns it. An integer is a `number` when that is exact, else a `bigint`. */
export type SqlValue = null | number | bigint | string | Uint8Array;

/** A value that can be bound. A boolean binds as 0 or 1, and a `Float32Array` as its bytes. */
export type Param = SqlValue | boolean | ArrayBuffer | Float32Array;

/** An array for `?`, or an object for `:name`, `@name` and `$name`. */
export type Params = readonly Param[] | NamedParams;

// Only `any` lets an interface in, which has no index signature. The values are checked when bound.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type NamedParams = Readonly<Record<string, any>> & { [Symbol.iterator]?: never };

/** A result row, by column name. */
export type Row = Record<string, SqlValue>;

/** Parameters that were checked and copied, so that the caller can no longer change them. */
export type BoundParams = SqlValue[] | Record<string, SqlValue>;
