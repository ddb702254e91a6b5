import type { Statement } from 'react-live-sqlite/core';
import { expect } from 'vitest';
import { toPlainStatement } from '../../src/statement/statement.js';

/** Asserts that queries with one SQL text each have a cache key of their own, however often built. */
export function expectOwnKeys(...builds: (() => Statement)[]) {
  const adaptAll = () => builds.map((build) => toPlainStatement(build()));
  const keys = adaptAll().map(({ mapping }) => mapping?.key);
  expect(new Set(adaptAll().map(({ sql }) => sql)).size).toBe(1);
  expect(keys).toEqual([...new Set(keys)]);
  expect(adaptAll().map(({ mapping }) => mapping?.key)).toEqual(keys);
}
