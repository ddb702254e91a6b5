// Programs that must end alike on a memory database and in a Durable Object.

import { sql } from 'react-live-sqlite/cloudflare';
import type {
  DurableDatabase,
  DurableDatabaseOptions,
  Transaction,
} from 'react-live-sqlite/cloudflare';
import { failure, outcomes } from './outcome.js';

type Case = (open: (options?: DurableDatabaseOptions) => DurableDatabase) => Promise<string[]>;

const migrations = [
  `CREATE TABLE t (id INTEGER PRIMARY KEY, v TEXT UNIQUE CHECK (v <> 'no'));
   CREATE TABLE late (id REFERENCES t DEFERRABLE INITIALLY DEFERRED);
   CREATE TABLE child (id REFERENCES t ON DELETE CASCADE)`,
];
const ALL = 'SELECT * FROM t ORDER BY id';
const insert = (db: Transaction, id: number) => db.execute('INSERT INTO t (id) VALUES (?)', [id]);
const undo = () => Promise.reject(new Error('undo'));

export const SHARED_CASES: Record<string, Case> = {
  'values return as they were stored, with their types'(open) {
    const db = open({ migrations: ['CREATE TABLE t (v)'] });
    const values = [
      ...[null, 0, -0, -1, 2 ** 31, Number.MAX_SAFE_INTEGER, Number.MIN_SAFE_INTEGER, 5n, true],
      ...[0.1 + 0.2, 1e300, 5e-324, -Infinity, '', '007', '\ufeffmark', 'a\0b', 'é€😀', `'";--`],
      ...[new Uint8Array(), new Uint8Array([9, 0, 255]).subarray(1), new Float32Array([1])],
    ];
    const rows = values.map((value) => [value]);
    return outcomes(
      () => db.executeMany('INSERT INTO t VALUES (?)', rows),
      () => db.query('SELECT v, typeof(v) FROM t ORDER BY rowid'),
    );
  },

  'a whole number is an integer, in arithmetic, text and comparisons'(open) {
    const db = open({ migrations });
    return outcomes(
      () => db.query(`SELECT ? / 2, ? || '', json_array(?), -?, ?`, [5, 1, 2, 3, 4]),
      () => db.execute('INSERT INTO t (v) VALUES (?), (?) RETURNING v', [1, '01']),
      () => db.query('SELECT v FROM t WHERE v = ?', [1]),
      () => db.query('SELECT id FROM t ORDER BY ?, id DESC LIMIT ?', [1, 1]),
    );
  },

  'parameters bind by name, by number and from a template'(open) {
    const db = open();
    const wrong: [string, unknown][] = [
      ['SELECT ?', [undefined]],
      ['SELECT ?', [new Date()]],
      ['SELECT ?', []],
      ['SELECT ?', [1, 2]],
      ['SELECT ?', { a: 1 }],
      ['SELECT :a, :toString', { a: 1 }],
      ['SELECT :a', { a: 1, b: 2 }],
    ];
    return outcomes(
      () => db.query('SELECT :a, @b b, $c c, :a + 1, :é e', { a: 1, '@b': 'x', c: null, é: 2 }),
      () => db.query(`SELECT ?3 a, ? b, ?1 c, '?' "?", 1 [:x], 2 a$b /* ? */`, [1, 2, 3.5, 4]),
      () => db.queryOne({ sql: 'SELECT :a a, :b b', params: [1, 2] }),
      () => db.queryOne(sql`SELECT ${2} IN ${sql.list([1, 2])} AS ${sql.identifier('a "`b')}`),
      () => db.queryOne('SELECT 1 AS __proto__, 2 AS "", 3 a, 4 a'),
      ...wrong.map(
        ([text, params]) =>
          () =>
            db.query(text, params as []),
      ),
    );
  },

  'a write tells its changes, its rowid and its rows'(open) {
    const db = open({ migrations });
    return outcomes(
      () => db.execute(`INSERT INTO t (v) VALUES ('a'), ('b') RETURNING id`),
      () => db.execute('INSERT INTO child VALUES (1), (1), (1)'),
      () => db.execute('SELECT 1 one'),
      () => db.execute('WITH replace(x) AS (SELECT 1) DELETE FROM t WHERE id IN replace'),
      () => db.executeMany('INSERT INTO t (v) VALUES (:v) RETURNING v', [{ v: 1 }, { v: 'd' }]),
      () => db.batch([sql`UPDATE t SET v = v || ${1}`, ALL]),
      () => db.execute('INSERT INTO t (id) VALUES (4611686018427387905)'),
    );
  },

  'a failed write leaves what it would in plain SQLite'(open) {
    const db = open({ migrations });
    return outcomes(
      () => db.executeMany('INSERT OR FAIL INTO t (v) VALUES (?)', [['a'], ['a']]),
      () => db.batch([`INSERT INTO t (v) VALUES ('b')`, 'NONSENSE']),
      () => db.execute(`INSERT OR IGNORE INTO t (id) VALUES (1), ('x')`),
      () => db.execute(`INSERT INTO t (v) VALUES ('c'), ('no')`),
      () => db.execute(`INSERT OR FAIL INTO t (v) VALUES ('d'), ('d')`),
      () => db.execute('INSERT INTO child VALUES (9)'),
      () => db.query(ALL),
    );
  },

  'a query refuses whatever writes, and a call takes one statement'(open) {
    const db = open({ migrations });
    const texts = [
      `INSERT INTO t (v) VALUES ('a') RETURNING id`,
      `WITH x(a) AS MATERIALIZED (SELECT 1), y AS (SELECT 2) REPLACE INTO t (v) SELECT a FROM x`,
      ...['/* */ drop TABLE late', 'pragma main."recursive_triggers"(1)', 'BEGIN', 'VACUUM'],
      ...['PRAGMA table_info(t)', 'PRAGMA recursive_triggers', 'NONSENSE', 'VALUES (1)'],
      ...['SELECT 1; DELETE FROM t', ' ; -- nothing', 'SELECT 1\0', ALL],
      `\ufeff; -- one\nSELECT ';' a; /* two */ ;`,
    ];
    return outcomes(...texts.map((text) => () => db.query(text)));
  },

  'queryOne stops at the first row, and leaves no table locked'(open) {
    const db = open({ migrations });
    return outcomes(
      () => db.queryOne(ALL),
      () => db.queryOne('WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n'),
      () => db.execute('INSERT INTO t (id) VALUES (1), (2), (3)'),
      () => db.queryOne(`${ALL} LIMIT 2 OFFSET 1`),
      () => db.queryOne('SELECT 1 a UNION VALUES (2)'),
      () => db.executeScript('DROP TABLE t'),
    );
  },

  'an error has its SQL and offset, and no bound value'(open) {
    const trigger = (name: string, message: string) =>
      `CREATE TABLE ${name} (v); CREATE TRIGGER on_${name} BEFORE INSERT ON ${name}
       BEGIN SELECT CASE WHEN 1 THEN RAISE(ABORT, ${message}) END; END;`;
    const db = open({
      migrations: [
        ...migrations,
        trigger('a', `'It''s: secret'`) + trigger('b', `'bad ' || NEW.v`),
        'CREATE VIRTUAL TABLE f USING fts5(body)',
      ],
    });
    const described = (text: string, value: string | number) => async () => {
      const error = await failure(() => db.execute(text, [value]));
      return [error.code, error.sql, error.offset, /secret/.test(`${error.message}${error.cause}`)];
    };
    return outcomes(
      described(` SELECT 'é', ?, nope FROM t`, 1),
      described('SELECT ?, "v", "nope" FROM t', 1),
      described('SELECT * FROM secrets WHERE ?', 1),
      described('INSERT INTO a VALUES (?)', 'secret'),
      described('INSERT INTO b VALUES (?)', 'secret'),
      described(`SELECT json_extract('{}', ?)`, "secret's"),
      described('SELECT * FROM f(?)', 'secret: word'),
    );
  },

  'a script is all or nothing'(open) {
    const db = open({ migrations });
    const add = (id: number) => `INSERT INTO t (id) VALUES (${id});`;
    const scripts = [
      `BEGIN; ${add(1)} COMMIT; -- done`,
      `BEGIN; ${add(2)} COMMIT; ${add(1)}`,
      `BEGIN; ${add(3)}`,
      `${add(4)} SELECT ?`,
      ...['COMMIT', ''],
    ];
    return outcomes(...scripts.map((text) => () => db.executeScript(text)), () => db.query(ALL));
  },

  'calls run in order, and none joins an open transaction'(open) {
    const db = open({ migrations });
    const next = () => db.transaction(async (tx) => insert(tx, (await tx.query(ALL)).length + 1));
    const undone = () => db.transaction((tx) => insert(tx, 50).then(undo)).catch(String);
    return outcomes(() =>
      Promise.all([db.query(ALL), next(), undone(), insert(db, 9), next(), db.query(ALL)]).then(
        ([before, , error, , , after]) => [before, error, after],
      ),
    );
  },

  'a nested transaction undoes only its own work'(open) {
    const db = open({ migrations });
    let kept!: Transaction;
    return outcomes(
      () =>
        db.transaction(async (tx) => {
          kept = tx;
          const results = await Promise.allSettled([
            tx.transaction(async (inner) => {
              await insert(inner, 1);
              await inner.transaction((innermost) => insert(innermost, 2));
              await undo();
            }),
            insert(tx, 3),
            tx.batch(['INSERT INTO t (id) VALUES (5)', 'INSERT INTO t (id) VALUES (3)']),
            tx.execute('COMMIT'),
            tx.transaction((inner) => insert(inner, 4)),
          ]);
          void insert(tx, 6);
          return results.map(({ status }) => status);
        }),
      () => insert(kept, 7),
      () => db.transaction('no' as never),
      () => db.query(ALL),
    );
  },

  'a deferred key fails the commit, and nothing else'(open) {
    const db = open({ migrations });
    const defer = 'PRAGMA defer_foreign_keys = ON';
    const child = (id: number) => `INSERT INTO child VALUES (${id})`;
    return outcomes(
      () => db.execute('INSERT INTO late VALUES (1)'),
      () => db.transaction((tx) => tx.execute('INSERT INTO late VALUES (1)')),
      () => db.executeScript('INSERT INTO late VALUES (1); INSERT INTO t (id) VALUES (1)'),
      () => db.executeScript(`${defer}; ${child(2)}`),
      () => db.transaction((tx) => tx.batch([defer, child(2)])),
      () => db.executeScript(`${defer}; ${child(2)}; INSERT INTO t (id) VALUES (2)`),
      () => db.executeScript(`${child(3)}; INSERT INTO t (id) VALUES (3)`),
      () => db.query(ALL),
    );
  },

  'an idle or aborted transaction is rolled back'(open) {
    const db = open({ migrations });
    const timeoutMs = 20;
    const stuck = (tx: Transaction) => insert(tx, 1).then(() => db.query(ALL));
    const aborter = new AbortController();
    const { signal } = aborter;
    return outcomes(
      () => db.transaction(stuck, { timeoutMs }),
      () => db.transaction((tx) => tx.transaction(stuck), { timeoutMs }),
      () => db.transaction((tx) => insert(tx, 2).then(() => aborter.abort()), { signal }),
      () => db.execute(sql`INSERT INTO t (id) VALUES (${3})`, { signal }),
      () => db.query(ALL),
    );
  },

  'a migration rebuilds a table without cascading'(open) {
    const db = open({
      migrations: [
        ...migrations,
        (tx) => tx.batch(['INSERT INTO t (id) VALUES (1)', 'INSERT INTO child VALUES (1)']),
        `PRAGMA foreign_keys = OFF; CREATE TABLE next (id INTEGER PRIMARY KEY);
         INSERT INTO next SELECT id FROM t; DROP TABLE t; ALTER TABLE next RENAME TO t; VACUUM`,
      ],
    });
    return outcomes(
      () => db.query('SELECT * FROM child'),
      () => db.executeScript('DELETE FROM t'),
      () => db.query('SELECT * FROM child'),
    );
  },

  'a migration that leaves an orphan fails the open, and every call'(open) {
    const db = open({ migrations: [...migrations, 'INSERT INTO child VALUES (1)'] });
    return outcomes(
      () => db.ready,
      () => db.query(ALL),
    );
  },
};
