import type { Database, Progress } from 'react-live-sqlite/core';
import { describe, expect, test } from 'vitest';
import { Checksum, FORMAT } from '../../worker/history/delta/format.js';
import {
  addNote,
  listed,
  openDevice,
  recording,
  send,
  steadyClock,
  swap,
  TABLES,
  titles,
  twoDevices,
} from '../support/devices.js';
import { bytesOf, contentsOf, gzip } from '../support/files.js';
import { column, expectCode, numbers } from '../support/results.js';

const manyNotes = (count: number) =>
  `${numbers(count)} INSERT INTO notes (id, title) SELECT i, hex(randomblob(50)) FROM n`;
const rowsOf = (db: Database) =>
  column(db, `SELECT id || ' ' || title || n FROM notes ORDER BY id`);

test('every value arrives exactly, as a key too, and comes back by undo', async () => {
  const values = [
    ...['9223372036854775807', '-9223372036854775808', '9007199254740993', '3', '2.0', '-0.0'],
    ...['0.1', '1e308', '5e-324', '9e999', '-9e999', '1e18', `x''`, `x'00ff'`, `''`, `'3'`],
    ...[`'a' || char(0) || 'b'`, 'char(65279, 10, 8232, 128512, 65533)', `'"\\'`],
    ...['ff', 'fe', 'eda080', 'eda0bdedb880', 'c080', 'e282'].map(
      (hex) => `CAST(x'${hex}' AS TEXT)`,
    ),
    'zeroblob(9000)',
  ];
  const [db, other] = await twoDevices(
    recording('CREATE TABLE t (k PRIMARY KEY, v, r REAL, n NUMERIC, s TEXT, none)', 't'),
  );
  const exact = [...'kvrns'].map((c) => `${c}, typeof(${c}) AS t${c}, hex(${c}) AS h${c}`);
  const read = (of: Database) => of.query(`SELECT ${exact}, none FROM t ORDER BY k`);
  await db.batch(values.map((value) => `INSERT INTO t VALUES (${Array(5).fill(value)}, NULL)`));
  const expected = await read(db);
  expect(await send(db, other)).toEqual({ changed: values.length, unchanged: 0, conflicts: 0 });
  expect(await read(other)).toEqual(expected);
  await other.execute('DELETE FROM t');
  await other.history.undo();
  expect(await read(other)).toEqual(expected);
});

// As the first release with history wrote it. Never change it: users keep such files.
const VERSION_1 = `{"format":"react-live-sqlite delta","version":1,"rows":5}
["lists",["tl"],[1798147645671,0,1798147645671,{"name":"tHome"},{}]]
["notes",["tb"],[1798147645671,0,1798147645671,{"title":"bAP8=","n":"r0.5","list":""},{}]]
["notes",["ta"],[1798147645671,0,1798147645671,{"title":"tcafé","n":"i9007199254740993","list":"tl"},{"title":1798147645763,"n":1798147645763}]]
["notes",["tc"],[1798147645763,1798147645671,1798147645763]]
["lists",["tm"],[1798147645801,0,1798147645801,{"name":"tHome"},{}]]
{"checksum":1570367177}
`;

test('a delta of version 1 imports whole', async () => {
  const db = await openDevice();
  await db.history.importDelta(await gzip(VERSION_1));
  expect(await db.query('SELECT * FROM notes ORDER BY id')).toEqual([
    { id: 'a', title: 'café', n: 9007199254740993n, list: 'l' },
    { id: 'b', title: new Uint8Array([0, 255]), n: 0.5, list: null },
  ]);
  expect(await listed(db)).toEqual(['unique lists m']);
});

describe('importing', () => {
  test('files give the same result in any order, and however often', async () => {
    steadyClock();
    const [a, b] = await twoDevices();
    const files: Blob[] = [];
    const write = async (db: Database, ...statements: string[]) => {
      const { id } = await db.history.checkpoint();
      await db.batch(statements);
      files.push(await db.history.exportDelta({ since: id }));
    };
    await write(a, `INSERT INTO lists VALUES ('l', 'Home')`, addNote('x'), addNote('y'));
    await b.history.importDelta(files[0]!);
    await write(a, `UPDATE notes SET title = 'A'`, addNote('z', 'z', 'l'));
    await write(b, `UPDATE notes SET n = 1`, `DELETE FROM notes WHERE id = 'y'`);
    for (const order of ['012', '021', '102', '120', '201', '210']) {
      const db = await openDevice();
      for (const at of order) await db.history.importDelta(files[Number(at)]!);
      expect([await rowsOf(db), await listed(db)]).toEqual([['x A1', 'z z0'], []]);
      expect(await db.history.importDelta(files[1]!)).toEqual({
        changed: 0,
        unchanged: 3,
        conflicts: 0,
      });
    }
  });

  test.each([1970, 2029, 2120])('a clock in the year %i blocks nothing', async (year) => {
    const clock = steadyClock();
    const [right, wrong] = await twoDevices();
    const turns = [
      [right, wrong, 2030],
      [wrong, right, year],
      [right, wrong, 2030],
    ] as const;
    await right.execute(addNote('a'));
    for (const [turn, [db, other, itsYear]] of turns.entries()) {
      clock.now = Date.UTC(itsYear, 0);
      await db.execute(`UPDATE notes SET title = '${9 - turn}'`);
      clock.now = Date.UTC(other === right ? 2030 : year, 0);
      await send(db, other);
      expect(await titles(other)).toEqual([`${9 - turn}`]);
    }
  });

  test('a stamp more than 100 years ahead is refused, and names the clocks', async () => {
    const clock = steadyClock();
    const [right, wrong] = await twoDevices();
    clock.now = Date.UTC(2131, 0);
    await wrong.execute(addNote('a'));
    clock.now = Date.UTC(2030, 0);
    await expect(send(wrong, right)).rejects.toMatchObject({
      code: 'INVALID_FILE',
      message: expect.stringContaining('clock'),
    });
    expect(await titles(right)).toEqual([]);
  });

  test.each([
    ['latest', 'both theirs1', []],
    ['local', 'both both1', ['gone mine0']],
    ['incoming', 'both theirs0', []],
  ] as const)(
    "'%s' decides the rows that both changed, and spreads",
    async (conflicts, ...rows) => {
      steadyClock();
      const [db, other] = await twoDevices();
      await db.batch(['both', 'gone', 'here', 'there'].map((id) => addNote(id)));
      await send(db, other);
      await db.batch([
        `UPDATE notes SET n = 1 WHERE id IN ('both', 'here')`,
        `UPDATE notes SET title = 'mine' WHERE id = 'gone'`,
      ]);
      await other.batch([
        `UPDATE notes SET title = 'theirs' WHERE id IN ('both', 'there')`,
        `DELETE FROM notes WHERE id = 'gone'`,
      ]);
      const expected = [...rows.flat(), 'here here1', 'there theirs0'];
      const file = await other.history.exportDelta();
      await db.history.importDelta(file, { conflicts });
      expect(await rowsOf(db)).toEqual(expected);
      expect(await db.history.importDelta(file, { conflicts })).toMatchObject({ changed: 0 });
      await send(db, other);
      expect(await rowsOf(other)).toEqual(expected);

      // Nor does the old file take back an edit that came after it.
      await db.execute('UPDATE notes SET n = 7');
      expect(await db.history.importDelta(file, { conflicts })).toMatchObject({ changed: 0 });
    },
  );

  test("an edit that has seen ours is no conflict, even under 'local'", async () => {
    steadyClock();
    const [db, other] = await twoDevices();
    await db.execute(addNote('a'));
    for (const title of ['x', 'y']) {
      await db.execute(`UPDATE notes SET title = 'mine'`);
      await send(db, other, { conflicts: 'local' });
      await other.execute(`UPDATE notes SET title = title || '${title}'`);
      await send(other, db, { conflicts: 'local' });
      expect(await titles(db)).toEqual([`mine${title}`]);
    }
  });

  test("triggers run for rows that arrive, but their writes to recorded tables don't", async () => {
    const [db, other] = await twoDevices({
      migrations: [
        `${TABLES} CREATE TABLE seen (id); CREATE TRIGGER counts AFTER INSERT ON notes BEGIN
          UPDATE notes SET n = n + 1; INSERT INTO seen VALUES (NEW.id); END`,
      ],
    });
    await db.batch([addNote('a'), addNote('b')]);
    await send(db, other);
    expect(await rowsOf(other)).toEqual(['a a2', 'b b1']);
    expect(await column(other, 'SELECT id FROM seen')).toEqual(['a', 'b']);
    await other.execute(addNote('c'));
    expect(await rowsOf(other)).toEqual(['a a3', 'b b2', 'c c1']);
  });

  test('both ways tell their progress, and a cancelled one leaves nothing', async () => {
    const [db, other] = await twoDevices();
    await db.execute(manyNotes(4_500));
    const file = await db.history.exportDelta();
    for (const run of [
      db.history.exportDelta,
      (options: object) => other.history.importDelta(file, options),
    ]) {
      const cancelling = new AbortController();
      const onProgress = ({ loaded }: Progress) => loaded > 0 && cancelling.abort();
      await expectCode(run({ signal: cancelling.signal, onProgress }), 'ABORTED');
      await expectCode(run({ signal: cancelling.signal }), 'ABORTED');
      expect(await titles(other)).toEqual([]);

      const told: Progress[] = [];
      await run({ onProgress: (progress: Progress) => told.push(progress) });
      expect(told.length).toBeGreaterThan(1);
      expect(told.at(-1)).toMatchObject({ loaded: 4_500, total: 4_500 });
    }
    expect(await titles(other)).toEqual(await titles(db));
  });
});

describe('a file that is not whole', () => {
  /** With a true checksum. */
  function fileOf(rows: unknown[], version = 1) {
    const lines = [{ format: FORMAT, version, rows: rows.length }, ...rows].map((line) =>
      JSON.stringify(line),
    );
    const checksum = new Checksum();
    for (const line of lines) checksum.add(line);
    return new Blob([`${lines.join('\n')}\n${checksum}\n`]);
  }
  const alive = (values: object) => [5e6, 0, 5e6, values, {}];

  test('cut or damaged anywhere, packed or not, it is refused, and nothing is changed', async () => {
    const [db, other] = await twoDevices();
    const [packed, plain] = [
      await bytesOf(await gzip(VERSION_1)),
      await bytesOf(new Blob([VERSION_1])),
    ];
    for (const bytes of [packed, plain]) {
      // A gzip's first ten bytes hold a time and the like, which nothing checks.
      for (let at = bytes.length - 1; at >= 10; at -= 7) {
        const damaged = bytes.map((byte, index) => (index === at ? byte ^ 0x41 : byte));
        for (const file of [bytes.slice(0, at), damaged])
          await expectCode(other.history.importDelta(file), 'INVALID_FILE');
      }
    }
    for (const file of [new Blob([]), await db.export(), new Blob([plain, plain])])
      await expectCode(other.history.importDelta(file), 'INVALID_FILE');
    expect(await titles(other)).toEqual([]);
    expect(await other.history.importDelta(plain)).toMatchObject({ changed: 5 });
  });

  test('a newer format and a size over the limit have their own codes', async () => {
    const [db, other] = await twoDevices();
    await expectCode(db.history.importDelta(await gzip(fileOf([], 2))), 'DATABASE_TOO_NEW');
    await other.execute(addNote('a', 'a'.repeat(100_000)));
    for (const maxBytes of [10, 50_000])
      await expectCode(send(other, db, { maxBytes }), 'FILE_TOO_LARGE');
    expect(await titles(db)).toEqual([]);
  });

  test.each([
    [null],
    [['notes', [], alive({})]],
    [['notes\0', ['tb'], alive({})]],
    [['notes', [''], alive({})]],
    [['notes', ['tb'], alive({ n: 'i9223372036854775808' })]],
    [['notes', ['tb'], alive({ n: 'rNaN' })]],
    [['notes', ['tb'], alive({ n: 5 })]],
    [['notes', ['tb'], [Number.MAX_SAFE_INTEGER, 0, 0]]],
  ])('the row %j is refused', async (row) => {
    const db = await openDevice();
    const file = fileOf([['notes', ['ta'], alive({})], row]);
    await expectCode(db.history.importDelta(file), 'INVALID_FILE');
    expect(await titles(db)).toEqual([]);
  });

  test('names in it are data, and it writes only to the recorded tables', async () => {
    const db = await openDevice({ migrations: [`${TABLES} CREATE TABLE plain (id PRIMARY KEY)`] });
    const before = await contentsOf(db);
    const names = ['plain', 'sqlite_master', 'sqlitelive_rows', 'main.notes', '__proto__'];
    await db.history.importDelta(fileOf(names.map((name) => [name, ['ta'], alive({})])));
    expect([await contentsOf(db), await listed(db)]).toEqual([before, []]);

    const odd = { 'title") --': 'tx', id: 'tother', rowid: 'i5', title: 'tfine' };
    await db.history.importDelta(
      fileOf([
        ['notes', ['ta'], alive(odd)],
        ['notes', ['tb', 'tc'], alive({})],
      ]),
    );
    expect([await rowsOf(db), await listed(db)]).toEqual([['a fine0'], ['check notes b']]);
  });
});

describe('conflicts', () => {
  const addList = (id: string, name: string) => `INSERT INTO lists VALUES ('${id}', '${name}')`;
  const lists = (db: Database) => column(db, 'SELECT id || name FROM lists ORDER BY id');
  const first = async (db: Database) => (await db.history.conflicts())[0]!;

  async function rivals() {
    steadyClock();
    const [a, b] = await twoDevices();
    await a.execute(addList('old', 'Home'));
    await b.batch([addList('young', 'Home'), addNote('child', 'child', 'young')]);
    await swap(a, b);
    return [a, b] as const;
  }

  test('the younger rival is set aside with its children, and is back when it fits', async () => {
    const [a, b] = await rivals();
    for (const db of [a, b]) {
      expect(await db.history.conflicts()).toMatchObject([
        { table: 'lists', key: { id: 'young' }, row: { name: 'Home' }, reason: 'unique' },
        { table: 'notes', row: { id: 'child', n: 0, list: 'young' }, reason: 'orphan' },
      ]);
    }
    await a.execute(`UPDATE lists SET name = 'House'`);
    await send(a, b);
    for (const db of [a, b])
      expect([await lists(db), await titles(db), await listed(db)]).toEqual([
        ['oldHouse', 'youngHome'],
        ['child'],
        [],
      ]);
  });

  test('a TEMP trigger adds no unrecorded row for one that the same write brings back', async () => {
    steadyClock();
    const [a, b] = await twoDevices();
    await a.execute("INSERT INTO lists VALUES ('older', 'Home')");
    await b.execute("INSERT INTO lists VALUES ('younger', 'Home')");
    await swap(a, b);
    await a.batch([
      `CREATE TEMP TRIGGER greet AFTER INSERT ON lists BEGIN ${addNote('hello')}; END`,
      "DELETE FROM lists WHERE id = 'older'",
    ]);
    await send(a, b);
    expect([await listed(a), await titles(a)]).toEqual([[], await titles(b)]);
  });

  test('a mend is refused unless the row then fits, and spreads', async () => {
    const [a, b] = await rivals();
    const conflict = await first(a);
    await expectCode(a.history.mend(conflict), 'HISTORY_CONFLICT', /UNIQUE/);
    for (const changes of [{ nope: 1 }, { id: 'other' }] as Record<string, string | number>[])
      await expectCode(a.history.mend(conflict, changes), 'INVALID_ARGUMENT');
    await a.history.mend(conflict, { ...conflict.row, name: 'Flat' });
    await expectCode(a.history.mend(conflict), 'INVALID_ARGUMENT', /no longer listed/);
    await send(a, b);
    expect([await lists(b), await listed(b)]).toEqual([['oldHome', 'youngFlat'], []]);
  });

  test('a discarded row is deleted everywhere', async () => {
    const [a, b] = await rivals();
    for (const conflict of await a.history.conflicts()) await a.history.discard(conflict);
    await a.execute('DELETE FROM lists');
    await send(a, b);
    expect([await lists(b), await titles(b), await listed(b)]).toEqual([[], [], []]);
  });

  test("a row that the user's write would bring back gives way to it", async () => {
    const [a, b] = await rivals();
    await a.batch(['DELETE FROM lists', addList('newest', 'Home')]);
    await send(a, b);
    for (const db of [a, b])
      expect([await lists(db), (await listed(db))[0]]).toEqual([
        ['newestHome'],
        'unique lists young',
      ]);
  });

  test('two edits that fail a CHECK together are kept aside', async () => {
    const [a, b] = await twoDevices(
      recording(
        `CREATE TABLE t (id TEXT PRIMARY KEY, low, high, CHECK (low < high)); INSERT INTO t VALUES ('x', 0, 9)`,
        't',
      ),
    );
    await a.execute('UPDATE t SET low = 6');
    await b.execute('UPDATE t SET high = 3');
    expect(await send(a, b)).toEqual({ changed: 1, unchanged: 0, conflicts: 1 });
    expect(await first(b)).toMatchObject({ reason: 'check', row: { low: 6, high: 3 } });
    await b.history.mend(await first(b), { high: 7 });
    await send(b, a);
    expect(await a.query('SELECT low, high FROM t')).toEqual([{ low: 6, high: 7 }]);
  });

  test.each([
    ['CASCADE', [], ['orphan notes a']],
    ['SET NULL', [null], []],
  ])('a new child of a deleted parent, under %s', async (action, parents, conflicts) => {
    const [a, b] = await twoDevices({
      migrations: [TABLES.replace('CASCADE', action) + addList('l', 'Home')],
    });
    await a.execute('DELETE FROM lists');
    await b.execute(addNote('a', 'a', 'l'));
    await swap(a, b);
    for (const db of [a, b])
      expect([await column(db, 'SELECT list FROM notes'), await listed(db)]).toEqual([
        parents,
        conflicts,
      ]);
  });

  test('an edit that loses to a delete is listed until it is dealt with, and no other', async () => {
    steadyClock();
    const [a, b] = await twoDevices();
    await a.batch([...'xyz'].map((id) => addNote(id)));
    await send(a, b);
    await b.execute('DELETE FROM notes');
    await a.execute(`UPDATE notes SET title = 'edited' WHERE id <> 'z'`);
    await send(b, a);
    await send(b, a);
    expect([await titles(a), await listed(a)]).toEqual([
      [],
      ['deleted notes x', 'deleted notes y'],
    ]);
    await a.history.discard(await first(a));
    await a.history.mend(await first(a));
    await send(a, b);
    expect([await titles(b), await listed(a), await listed(b)]).toEqual([['edited'], [], []]);
  });

  test('a row that an insert of the same key replaces is listed, but a default row is not', async () => {
    steadyClock();
    const [a, b] = await twoDevices({ migrations: [TABLES + addNote('default')] });
    await a.execute(addNote('x', 'first'));
    await b.execute(addNote('x', 'second'));
    await swap(a, b);
    expect([await titles(a), await listed(b)]).toEqual([['default', 'second'], []]);
    expect(await a.history.conflicts()).toMatchObject([
      { reason: 'replaced', row: { title: 'first' } },
    ]);
  });

  test('discarding one lost version of a row keeps the other', async () => {
    steadyClock();
    const db = await openDevice();
    for (const title of ['first', 'second', 'third']) {
      const other = await openDevice();
      await other.execute(addNote('x', title));
      await send(other, db);
    }
    await db.history.discard((await db.history.conflicts())[1]!);
    expect(await db.history.conflicts()).toMatchObject([{ row: { title: 'first' } }]);
  });
});
