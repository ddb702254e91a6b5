import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { merge, type RowState } from '../../src/contract/history/merge.js';
import { latestStamp, stampAfter, withValues } from '../../src/contract/history/stamps.js';
import { rounds } from '../support/effort.js';

// Few values, so that ties are common.
const stamp = fc.integer({ min: 0, max: 2 });
const cell = fc.record({ value: fc.constantFrom('', 'i1', 'r1', 'ta'), stamp });
const cells = fc.array(fc.tuple(fc.constantFrom('a', 'b', '__proto__'), cell));
const row: fc.Arbitrary<RowState> = fc.record(
  {
    life: stamp,
    seen: stamp,
    rank: stamp,
    cells: fc.option(
      cells.map((entries) => new Map(entries)),
      { nil: undefined, freq: 3 },
    ),
  },
  { noNullPrototype: true },
);

function holds(law: (a: RowState, b: RowState, c: RowState) => void) {
  const seed = Number(process.env.PROPERTY_SEED ?? 1);
  fc.assert(
    fc.property(row, row, row, (...rows) => void law(...rows)),
    { seed, numRuns: rounds(500, 50_000) },
  );
}

describe('the laws', () => {
  test('commutative', () => holds((a, b) => expect(merge(a, b)).toEqual(merge(b, a))));

  test('associative', () =>
    holds((a, b, c) => expect(merge(merge(a, b), c)).toEqual(merge(a, merge(b, c)))));

  test('idempotent', () =>
    holds((a, b) => expect([merge(a, a), merge(merge(a, b), b)]).toEqual([a, merge(a, b)])));

  test('it changes neither version', () =>
    holds((a, b) => {
      const before = structuredClone([a, b]);
      merge(a, b);
      expect([a, b]).toEqual(before);
    }));

  test('an edit beats what it has seen, whatever its clock says', () =>
    holds((a, b) => {
      const seen = { ...a, life: a.life + 2 ** 40, cells: a.cells ?? new Map() };
      const edited = withValues(seen, new Map([['a', '']]), stampAfter(seen, b.life));
      expect(latestStamp(edited)).toBeGreaterThan(latestStamp(seen));
      expect(merge(seen, edited)).toEqual(edited);
    }));
});

describe('the rules', () => {
  const deleted = (life: number): RowState => ({ life, seen: 0, rank: life, cells: undefined });
  const alive = (life: number, values: Record<string, [string, number]> = {}): RowState => ({
    ...deleted(life),
    cells: new Map(
      Object.entries(values).map(([name, [value, stamp]]) => [name, { value, stamp }]),
    ),
  });

  test.each<[string, RowState, RowState, RowState?]>([
    ['the later life wins whole', alive(2, { a: ['tx', 2] }), alive(1, { b: ['ty', 9] })],
    ['a later delete beats any edit', deleted(2), alive(1, { a: ['tx', 9] })],
    ['a later insert beats a delete', alive(3), deleted(2)],
    ['at equal lives a delete wins', deleted(2), alive(2, { a: ['tx', 9] })],
    ['a tie goes by value', alive(1, { a: ['ty', 5] }), alive(1, { a: ['tx', 5] })],
    ['the later rank wins', { ...alive(1), rank: 7 }, alive(1)],
    ['what either has seen is seen', { ...deleted(5), seen: 4 }, deleted(5)],
    [
      "each column's later stamp wins, and a column that only one has is kept",
      alive(1, { a: ['ta', 5], b: ['tz', 1] }),
      alive(1, { a: ['tz', 4], b: ['tb', 2], c: ['tc', 1] }),
      alive(1, { a: ['ta', 5], b: ['tb', 2], c: ['tc', 1] }),
    ],
  ])('%s', (_, a, b, expected) => {
    expect([merge(a, b), merge(b, a)]).toEqual([expected ?? a, expected ?? a]);
  });
});
