import { DatabaseError } from 'react-live-sqlite/core';
import type { Queryable, Statement } from 'react-live-sqlite/core';
import { expect } from 'vitest';

/** The first column of a query. */
export async function column(db: Queryable, statement: Statement) {
  return (await db.query(statement)).map((row) => Object.values(row)[0]);
}

/** Asserts that a call rejects with a `DatabaseError` of this code, and returns the error. */
export async function expectCode(call: Promise<unknown>, code: string, message?: RegExp) {
  const error = await call.then(
    () => expect.unreachable(`expected ${code}`),
    (thrown: unknown) => thrown as DatabaseError,
  );
  expect(error).toBeInstanceOf(DatabaseError);
  expect(error.code, error.message).toBe(code);
  if (message) expect(error.message).toMatch(message);
  return error;
}

export function deferred<T = void>() {
  let resolve!: (value: T) => void;
  const promise = new Promise<T>((settle) => (resolve = settle));
  return { promise, resolve };
}

/** A table of the numbers 1 to `count`, as `n(i)`. */
export function numbers(count: number) {
  return `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count})`;
}
