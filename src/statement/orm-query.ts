// Knows an ORM's query by its shape alone, so that only the adapters' entries import an ORM.

import type { PlainStatement } from './plain-statement.js';

/** Drizzle's builders, its raw SQL, and Kysely's builders. */
type BuilderShape = { prepare(): object } | { getSQL(): object } | { compile(): object };

/** A query of Drizzle or Kysely. Beside `Statement` in a signature, it infers the row type. */
export type Builder<R> = BuilderShape & { execute(): Promise<readonly R[] | R | undefined> };

/**
 * A builder, or what Kysely's `compile` gives. It says nothing of rows, or a value that is typed as
 * `Statement` would infer them as `unknown`.
 */
export type OrmQuery =
  | (BuilderShape & { execute: object })
  | { readonly sql: string; readonly parameters: readonly unknown[] };

/** Our adapters put a method under this key on what `prepare` or `compile` returns. */
export const ADAPT: unique symbol = /* @__PURE__ */ Symbol.for('react-live-sqlite.adapt');

export interface Adaptable {
  /** `builder` is the query that this was prepared or compiled from. */
  [ADAPT](builder: object): PlainStatement;
}

/** Undefined for all but a whole query that was built on one of our adapters. */
export function adaptBuilder(builder: object): PlainStatement | undefined {
  const { getSQL, prepare, compile, isRawBuilder } = builder as Partial<
    Record<string, () => object>
  >;
  // Kysely's sql`…` compiles only when it is given a Kysely.
  const make = isRawBuilder ? undefined : (compile ?? (getSQL && prepare));
  const made: Partial<Adaptable> | undefined = make?.call?.(builder);
  return made?.[ADAPT]?.(builder);
}
