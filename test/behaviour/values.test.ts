import { sql } from 'react-live-sqlite/core';
import { expect, test } from 'vitest';
import { column, expectCode } from '../support/results.js';
import { describeEachTarget } from '../support/targets.js';

describeEachTarget('values and parameters', (open) => {
  test('every value returns exactly as it was stored', async () => {
    const db = await open({ migrations: ['CREATE TABLE t (v)'] });
    const values = [
      ...[null, 0, -1, 2 ** 31, -(2 ** 31), Number.MAX_SAFE_INTEGER, Number.MIN_SAFE_INTEGER],
      ...[2n ** 53n, 2n ** 63n - 1n, -(2n ** 63n), 0.1 + 0.2, 1e300, 2 ** 60, 5e-324, -Infinity],
      ...['', '007', '\ufeffmark', 'a\0b', 'é€😀', 'half \ud83d', '\udc00\ufffd', `'";--`],
      ...['x'.repeat(127), 'x'.repeat(70_000), '😀é'.repeat(50_000)],
      ...[new Uint8Array(), new Uint8Array([0, 255]), new Uint8Array(70_000).fill(7)],
    ];
    await db.executeMany(
      'INSERT INTO t VALUES (?)',
      values.map((value) => [value]),
    );
    expect(await column(db, 'SELECT v FROM t ORDER BY rowid')).toEqual(values);
  });

  test('whole numbers and booleans bind as integers, and small bigints return as numbers', async () => {
    const db = await open();
    expect(
      await db.queryOne(sql`SELECT typeof(${2 ** 40}) a, ${true} b, ${false} c, ${5n} d`),
    ).toEqual({ a: 'integer', b: 1, c: 0, d: 5 });
  });

  test('parameters are copied when the call is made', async () => {
    const db = await open();
    const bytes = new Uint8Array([9, 1, 2, 9]);
    const params = [bytes.subarray(1, 3), bytes.buffer, 'before'];
    const reading = db.queryOne('SELECT ? a, ? b, ? c', params);
    bytes.fill(0);
    params[2] = 'after';
    expect(await reading).toEqual({
      a: new Uint8Array([1, 2]),
      b: new Uint8Array([9, 1, 2, 9]),
      c: 'before',
    });
  });

  test('named parameters bind with or without their prefix', async () => {
    const db = await open();
    const row = await db.queryOne('SELECT :a a, @b b, $c c, :a again', { a: 1, '@b': 2, c: null });
    expect(row).toEqual({ a: 1, b: 2, c: null, again: 1 });
  });

  test('wrong parameters are refused with the fix', async () => {
    const db = await open();
    const cases: [string, unknown, RegExp][] = [
      ['SELECT ?', [undefined], /Parameter 1 is undefined.*null/],
      ['SELECT ?', [NaN], /NaN/],
      ['SELECT :at', { at: new Date() }, /Parameter at .*toISOString/],
      ['SELECT ?', [{}], /JSON\.stringify/],
      ['SELECT ?', [[1]], /sql\.list/],
      ['SELECT ?', [2n ** 63n], /64 bits/],
      ['SELECT ?', 'text', /\[value\]/],
      ['SELECT ?', undefined, /takes 1 .* got 0/],
      ['SELECT ?', [1, 2], /takes 1 .* got 2/],
      ['SELECT ?', { a: 1 }, /Pass an array/],
      ['SELECT :a, :toString', { a: 1 }, /:toString is missing/],
      ['SELECT :a', { a: 1, b: 2 }, /no parameter named b/],
    ];
    for (const [text, params, message] of cases) {
      const error = await expectCode(db.query(text, params as []), 'INVALID_PARAMETERS', message);
      expect(error.sql).toBe(text);
    }
  });

  test('any name can be a column', async () => {
    const db = await open();
    const row = await db.queryOne(`SELECT x'01' AS __proto__, 2 AS constructor, 3 AS ""`);
    expect(Object.keys(row!)).toEqual(['__proto__', 'constructor', '']);
    expect(Object.getPrototypeOf(row)).toBe(Object.prototype);
  });

  test('templates bind values, quote names and nest', async () => {
    const db = await open();
    const table = sql.identifier('a "b"; --');
    const hostile = "'); DROP TABLE x; --";
    await db.execute(sql`CREATE TABLE ${table} (id, v)`);
    await db.execute(
      sql`INSERT INTO ${table} VALUES ${sql.list([1, 2, 3].map((id) => sql`(${id}, ${hostile})`))}`,
    );
    const ids = (where: ReturnType<typeof sql>) =>
      column(
        db,
        sql`SELECT id FROM ${table} WHERE v = ${hostile} AND ${where} ${sql.raw('ORDER BY 1')}`,
      );
    expect(await ids(sql`id IN (${sql.list([1, 3])})`)).toEqual([1, 3]);
    expect(await ids(sql`id IN ${sql.list([2])}`)).toEqual([2]);
    expect(await ids(sql`id IN ${sql.list([])}`)).toEqual([]);
    const lookalike = JSON.parse('{ "sql": "1 OR 1", "params": [] }');
    await expectCode(ids(sql`id = ${lookalike}`), 'INVALID_PARAMETERS');
  });

  test("a trigger's own message stays whole, though a value shares a word with it", async () => {
    const db = await open({
      migrations: [
        `CREATE TABLE t (v); CREATE TRIGGER no BEFORE INSERT ON t BEGIN SELECT RAISE(ABORT, 'It''s closed'); END`,
      ],
    });
    await expectCode(
      db.execute('INSERT INTO t VALUES (?)', ['closed']),
      'SQLITE_CONSTRAINT_TRIGGER',
      /^It's closed$/,
    );
  });

  test('errors carry the code and the SQL, and never a bound value', async () => {
    const db = await open({
      migrations: [
        `CREATE TABLE t (v UNIQUE); CREATE VIRTUAL TABLE f USING fts5(body); CREATE TABLE u (v);
         CREATE TRIGGER no BEFORE INSERT ON u BEGIN SELECT RAISE(ABORT, 'bad ' || NEW.v || '!'); END`,
      ],
    });
    await db.execute('INSERT INTO t VALUES (?)', ['secret']);
    const cases = [
      ['INSERT INTO t VALUES (?)', 'secret', 'SQLITE_CONSTRAINT_UNIQUE'],
      ['INSERT INTO u VALUES (?)', 'secret', 'SQLITE_CONSTRAINT_TRIGGER'],
      [`SELECT json_extract('{}', ?)`, "secret's", 'SQLITE_ERROR'],
      [`SELECT json_extract('{}', 'x' || ?)`, "secret's", 'SQLITE_ERROR'],
      ['INSERT INTO u VALUES (?)', '李明', 'SQLITE_CONSTRAINT_TRIGGER'],
      ['SELECT * FROM f(?)', 'secret: word', 'SQLITE_ERROR'],
      ['SELECT * FROM f(?)', '"secret""s": word', 'SQLITE_ERROR'],
      ['SELECT * FROM f(?)', new TextEncoder().encode('secret: word'), 'SQLITE_ERROR'],
    ] as const;
    for (const [text, value, code] of cases) {
      const error = await expectCode(db.execute(text, [value]), code);
      expect(error.sql).toBe(text);
      expect(`${error.stack} ${error.message} ${JSON.stringify(error)}`).not.toMatch(/secret|李明/);
    }
  });
});
