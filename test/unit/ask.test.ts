import { ask, type AskOptions, type Generate } from 'react-live-sqlite/ask';
import { ftsIndex, openDatabase, type Database } from 'react-live-sqlite/core';
import { afterAll, expect, test, vi } from 'vitest';
import { column, deferred, expectCode } from '../support/results.js';
import { openMemory } from '../support/targets.js';

const NOTES = 'CREATE TABLE notes (id INTEGER PRIMARY KEY, title TEXT UNIQUE /* short */)';
const AUTHORS = 'CREATE TABLE Authors (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT)';
const VIEW = 'CREATE VIEW every_note AS SELECT * FROM notes';
const ROWS = "INSERT INTO notes VALUES (1, 'marker'); INSERT INTO Authors VALUES (1, 'marker')";

// Shared, since nothing here may change it.
const db = openDatabase({ storage: 'memory', migrations: [NOTES, AUTHORS, VIEW, ROWS] });
afterAll(() => db.close());

const GOOD = { sql: 'SELECT title FROM notes', explanation: 'The titles.' };
const good = JSON.stringify(GOOD);
const answer = (sql: string | null, explanation = 'So.') => JSON.stringify({ sql, explanation });
const fenced = (text: string, language = 'json') => `\`\`\`${language}\n${text}\n\`\`\``;

function scripted(...replies: string[]) {
  return vi.fn<Generate>(async () => replies.shift()!);
}

async function systemOf(of: Database, tables?: string[]) {
  const generate = scripted(answer('SELECT 1'));
  await ask(of, 'Why?', { generate, tables });
  return generate.mock.calls[0]![0].system;
}

const namesIn = (system: string) =>
  Array.from(
    system.matchAll(/^CREATE (?:VIRTUAL )?(?:TABLE|VIEW) ["']?(\w+)/gm),
    ([, name]) => name,
  );

test('the model sees the definitions, and no row, inner table or broken view', async () => {
  const rest = `CREATE TABLE team_rivals ("a" INTEGER); CREATE TEMP TABLE scratch (a);
    CREATE VIRTUAL TABLE places USING rtree (id, x, y); CREATE VIEW broken AS SELECT * FROM gone; ANALYZE`;
  const { migration } = ftsIndex('notes', ['title']);
  const full = await openMemory({ migrations: [NOTES, AUTHORS, VIEW, ROWS, migration, rest] });
  const system = await systemOf(full);
  expect(namesIn(system)).toEqual([
    'Authors',
    'every_note',
    'notes',
    'notes_fts',
    'places',
    'team_rivals',
  ]);
  expect(system).toContain(NOTES);
  expect(system).toContain(`${VIEW};\n-- Its columns: "id", "title"`);
  expect(system).not.toMatch(/marker|sqlitelive_|sqlite_/);
  for (const name of ['notes_fts_rivals', 'notes_fts_data', 'sqlite_sequence'])
    await expectCode(systemOf(full, [name]), 'INVALID_ARGUMENT');
});

test('the text is the same whatever the order of creation or of `tables`', async () => {
  const other = await openMemory({ migrations: [AUTHORS, NOTES, VIEW], readOnly: true });
  expect(await systemOf(other)).toBe(await systemOf(db));
  const some = await systemOf(db, ['NOTES', 'authors', 'notes']);
  expect(namesIn(some)).toEqual(['Authors', 'notes']);
  expect(some).toBe(await systemOf(db, ['Authors', 'notes']));
});

test('a wrong argument is refused before the model is called', async () => {
  const generate = scripted(good);
  const cases: [unknown, unknown, unknown, RegExp][] = [
    [db, 'Why?', { generate, tables: ['note'] }, /"note".* Authors, every_note, notes/],
    [db, 'Why?', { generate, tables: [] }, /one or more/],
    [db, 'Why?', { generate, tables: 'notes' }, /array/],
    [db, 'Why?', { generate, signal: new AbortController() }, /AbortSignal/],
    [db, ' \n', { generate }, /empty/],
    [db, undefined, { generate }, /as text/],
    [db, 'Why?', undefined, /calls your model/],
    [undefined, 'Why?', { generate }, /database first/],
  ];
  for (const [on, question, options, message] of cases) {
    const call = ask(on as Database, question as string, options as AskOptions);
    await expectCode(call, 'INVALID_ARGUMENT', message);
  }
  expect(generate).not.toHaveBeenCalled();
});

test.each([
  ['bare', good],
  ['in a fence', `Sure!\n${fenced(good)}\nAnything else?`],
  ['in a fence on one line', `\`\`\`${good}\`\`\``],
  ['in a fence marked sql', fenced(good, 'sql')],
  ['among braces', `You want {sql, explanation}: ${good} and {that} is it }`],
  ['after a brace and a quote that never close', `A 5" nail { and {"so on: ${good}`],
  ['beside other objects', `Rows are like {"id": 1}. ${good} gives {"title": "a"}`],
  ['inside another', `{"answers": [${good}]}`],
  ['before the form, repeated', `${good} as in {"sql": "<the query>", "explanation": "..."}`],
  ['after a draft', `${answer('SELECT 1')} No, rather: ${good}`],
  ['in a fence, before an aside', `${fenced(good)}\nNot ${answer('SELECT 1')}`],
  ['after thinking', `<think>\n${fenced(answer('SELECT 1'))}\n</think>${good}`],
  ['as SQL alone in a fence', `${GOOD.explanation}\r\n${fenced(GOOD.sql, 'SQL')}`],
  ['after a long run of openings', '{"a":'.repeat(20_000) + good],
])('an answer is found %s', async (_, reply) => {
  const generate = scripted(reply);
  expect(await ask(db, 'Why?', { generate })).toEqual(GOOD);
  expect(generate).toHaveBeenCalledOnce();
});

test('a raw line break and a missing explanation are forgiven', async () => {
  const generate = scripted('{"sql": "SELECT 1\n\tAS a"}');
  expect(await ask(db, 'Why?', { generate })).toEqual({ sql: 'SELECT 1\n\tAS a', explanation: '' });
});

test.each([
  `SELECT '}{"; DELETE ?', '\\', '\`\`\`' AS "a:b" FROM notes; -- done`,
  '/* first */ -- second\nwith t as (select 1) select * from t',
  'VALUES (1)',
  "SELECT name FROM pragma_table_info('notes')",
  "SELECT json('fails only when it runs')",
  'WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT count(*) FROM n',
])('a read is returned as it is, without running: %s', async (sql) => {
  const generate = scripted(fenced(answer(sql)));
  expect(await ask(db, 'Why?', { generate })).toEqual({ sql, explanation: 'So.' });
});

test.each([
  ['DELETE FROM notes', /only reads/],
  ['WITH a AS (SELECT 1) DELETE FROM notes', /only reads/],
  ["UPDATE notes SET title = 'b' RETURNING *", /only reads/],
  ['/* SELECT */ DROP TABLE notes', /only reads/],
  ['CREATE TEMP TABLE a AS SELECT 1', /only reads/],
  ['PRAGMA table_info(notes)', /only reads/],
  ['-- SELECT\nPRAGMA user_version', /only reads/],
  ['PRAGMA case_sensitive_like = ON', /only reads/],
  ['EXPLAIN PRAGMA case_sensitive_like = ON', /only reads/],
  ['EXPLAIN DELETE FROM notes', /only reads/],
  ['SELECT * FROM pragma_optimize', /only reads/],
  ["ATTACH ':memory:' AS other", /only reads/],
  ['BEGIN', /only reads/],
  ['VACUUM', /only reads/],
  ['SELECT 1; DELETE FROM notes', /several/],
  ['SELECT 1; PRAGMA case_sensitive_like = ON', /several/],
  ['SELECT 1; SELECT 2', /several/],
  ['SELECT 1\0; DELETE FROM notes', /NUL/],
  ['SELECT * FROM notes WHERE id = ?', /parameters/],
  ['SELECT :id', /parameters/],
  ['-- nothing', /no statement/],
  ['SELEC 1', /syntax error/],
])('%j is refused, and does nothing', async (sql, reason) => {
  const generate = scripted(answer(sql), answer(sql), good);
  const error = await expectCode(ask(db, 'Why?', { generate }), 'ASK_FAILED', reason);
  expect(error.sql).toBe(sql);
  expect(generate).toHaveBeenCalledTimes(2);
  expect(generate.mock.calls[1]![0].prompt).toMatch(reason);
  expect(await column(db, "SELECT title FROM notes WHERE title LIKE 'MARKER'")).toEqual(['marker']);
});

test("the model gets one chance to mend, with its reply and SQLite's error", async () => {
  const wrong = answer('SELECT titel FROM notes');
  const generate = scripted(wrong, good, wrong, wrong);
  expect(await ask(db, 'Which titles?', { generate })).toEqual(GOOD);
  const [first, second] = generate.mock.calls.map(([request]) => request);
  expect(first!.prompt).toBe('Which titles?');
  expect(second!.system).toBe(first!.system);
  for (const part of ['Which titles?', wrong, 'no such column: titel'])
    expect(second!.prompt).toContain(part);

  const error = await expectCode(ask(db, 'Which titles?', { generate }), 'ASK_FAILED', /titel/);
  expect(error).toMatchObject({ offset: 7, cause: { code: 'SQLITE_ERROR' } });
});

test.each([
  ['', /no JSON/],
  ['I {cannot} say.', /no JSON/],
  ['{"sql": ["SELECT 1"]}', /no JSON/],
  ['{"sql": "SELECT 1", "expla', /no JSON/],
  [answer('', 'No table has prices.'), /No table has prices/],
  [answer(null, 'No table has prices.'), /No table has prices/],
])('the reply %j can be mended once', async (reply, reason) => {
  const generate = scripted(reply, good, reply, reply);
  expect(await ask(db, 'Why?', { generate })).toEqual(GOOD);
  await expectCode(ask(db, 'Why?', { generate }), 'ASK_FAILED', reason);
});

test('a generate that fails or gives no string is not called again', async () => {
  const cause = new Error('Offline');
  const cases: [() => unknown, RegExp, unknown][] = [
    [() => Promise.reject(cause), /Offline/, cause],
    [
      () => {
        throw cause;
      },
      /Offline/,
      cause,
    ],
    [async () => ({ text: good }), /not Object/, undefined],
    [async () => {}, /not Undefined/, undefined],
  ];
  for (const [work, message, expected] of cases) {
    const generate = vi.fn(work as Generate);
    const error = await expectCode(ask(db, 'Why?', { generate }), 'ASK_FAILED', message);
    expect(error.cause).toBe(expected);
    expect(generate).toHaveBeenCalledOnce();
  }
});

test('a failure of the database is not put to the model', async () => {
  const closing = await openMemory();
  const generate = vi.fn(() => closing.close().then(() => good));
  await expectCode(ask(closing, 'Why?', { generate }), 'DATABASE_CLOSED');
  expect(generate).toHaveBeenCalledOnce();
});

test('a signal that has aborted keeps the model from being called', async () => {
  const generate = scripted(good);
  await expectCode(ask(db, 'Why?', { generate, signal: AbortSignal.abort() }), 'ABORTED');
  expect(generate).not.toHaveBeenCalled();
});

test.each(['ignores', 'heeds'])('aborting rejects at once when generate %s it', async (how) => {
  const control = new AbortController();
  const called = deferred<AbortSignal>();
  const generate: Generate = ({ signal }) =>
    new Promise((_, reject) => {
      if (how === 'heeds') signal.addEventListener('abort', () => reject(signal.reason));
      called.resolve(signal);
    });
  const call = ask(db, 'Why?', { generate, signal: control.signal });
  const given = await called.promise;
  control.abort('enough');
  expect((await expectCode(call, 'ABORTED')).cause).toBe('enough');
  expect(given.aborted).toBe(true);
});

test('writes go on while the model thinks, and the answer is checked against them', async () => {
  const changing = await openMemory({ migrations: [NOTES] });
  const generate = () => changing.execute('DROP TABLE IF EXISTS notes').then(() => good);
  await expectCode(ask(changing, 'Why?', { generate }), 'ASK_FAILED', /no such table: notes/);
});
