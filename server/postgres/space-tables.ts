import { KEPT_COMMITS, type NumberedRow, type SpaceTables } from '../exchange.js';
import { NO_COMMIT } from '../store.js';
import type { Query } from './drivers.js';

/** No two rows spell the same text here, since the key is JSON. */
const NAME = `convert_to(length($1::text) || ':' || $1::text || given.key || given.tbl, 'UTF8')`;
/** A name keeps a space's rows together in the index. One that is too long for that is hashed. */
const ID = `CASE WHEN octet_length(${NAME}) <= 256 THEN ${NAME} ELSE sha256(${NAME}) END`;
/** JSON has no line breaks, and an array of it would have every quote escaped, and then unescaped. */
const linesOf = (parameter: string): string =>
  `string_to_array(${parameter}::text COLLATE "C", chr(10))`;
const HEAD = `seq, number, token,
  EXISTS (SELECT 1 FROM sqlitelive_commits WHERE space = $1 AND number = $2 AND token = $3) AS known`;
const READ_HEAD = `SELECT ${HEAD} FROM sqlitelive_spaces WHERE space = $1`;
/** Rows are numbered under this lock, so they commit in the order of their numbers, and a cursor skips none. */
const LOCK_HEAD = `INSERT INTO sqlitelive_spaces AS s VALUES ($1, 0, 0, '')
  ON CONFLICT (space) DO UPDATE SET seq = s.seq RETURNING ${HEAD}`;
/** The LIMIT keeps it one lookup for each, and the SELECT one id, whatever the planner believes of the table. */
const READ = `SELECT state FROM (
    SELECT n, state, sum(bytes) OVER (ORDER BY n) - coalesce(bytes, 0) AS before
    FROM unnest($2::text[], ${linesOf('$3')}) WITH ORDINALITY AS given (tbl, key, n) LEFT JOIN LATERAL
      (SELECT state, octet_length(state) AS bytes FROM sqlitelive_rows WHERE id = (SELECT ${ID}) LIMIT 1) AS r ON true
  ) AS found WHERE coalesce(before, 0) < $4 ORDER BY n`;
const WRITE = `WITH
  head AS (UPDATE sqlitelive_spaces SET seq = $2, number = $3, token = $4 WHERE space = $1),
  added AS (INSERT INTO sqlitelive_commits VALUES ($1, $3, $4)
    ON CONFLICT (space, number) DO UPDATE SET token = excluded.token),
  dropped AS (DELETE FROM sqlitelive_commits WHERE space = $1 AND number = $3::bigint - ${KEPT_COMMITS})
  INSERT INTO sqlitelive_rows (id, space, seq, tbl, key, state)
  SELECT ${ID}, $1, seq, tbl, key, state
  FROM unnest($5::bigint[], $6::text[], ${linesOf('$7')}, ${linesOf('$8')}) AS given (seq, tbl, key, state)
  ON CONFLICT (id) DO UPDATE SET seq = excluded.seq, state = excluded.state`;
/**
 * A planner that believes the space to be smaller than a page would read and sort all of it, for each page. A limit
 * that it cannot see makes it follow the index, and the one that it can keeps the cost too low for compiling.
 */
const PAGE = `SELECT seq, tbl AS "table", key, state, total FROM (
    SELECT *, sum(bytes) OVER (ORDER BY seq) AS total FROM (
      SELECT seq, tbl, key, state, octet_length(tbl) + octet_length(key) + octet_length(state) AS bytes
      FROM sqlitelive_rows WHERE space = $1 AND seq > $2 AND seq <= $3
      ORDER BY seq LIMIT (SELECT $4::bigint)
    ) AS page ORDER BY seq LIMIT $4
  ) AS summed WHERE total - bytes < $5 ORDER BY seq`;

/** A driver gives a bigint as a string, a number or a bigint, as the application has set it up. */
type Big = string | number | bigint;

/** With `locks`, it must be in a transaction, which then has the space to itself. */
export function spaceTables(query: Query, space: string, locks: boolean): SpaceTables {
  return {
    async head({ number, token }) {
      type Found = { seq: Big; number: Big; token: string; known: boolean };
      const [found] = await query<Found>(locks ? LOCK_HEAD : READ_HEAD, [space, number, token]);
      if (!found) return { head: { ...NO_COMMIT, seq: 0 }, isKnown: false };
      const head = { seq: Number(found.seq), number: Number(found.number), token: found.token };
      return { head, isKnown: found.known };
    },
    async read(ids, maxBytes) {
      const params = [space, column(ids, 'table'), column(ids, 'key').join('\n'), maxBytes];
      return column(await query<{ state: string | null }>(READ, params), 'state');
    },
    async write(rows, { seq, number, token }) {
      const texts = [column(rows, 'key').join('\n'), column(rows, 'state').join('\n')];
      await query(WRITE, [
        space,
        seq,
        number,
        token,
        column(rows, 'seq'),
        column(rows, 'table'),
        ...texts,
      ]);
    },
    async page(after, upTo, maxRows, maxBytes) {
      const rows = await query<NumberedRow & { total: Big }>(PAGE, [
        space,
        after,
        upTo,
        maxRows,
        maxBytes,
      ]);
      const isCut = rows.length === maxRows || Number(rows.at(-1)?.total) >= maxBytes;
      for (const row of rows) row.seq = Number(row.seq);
      return { rows, isCut };
    },
  };
}

function column<Row, Name extends keyof Row>(rows: Row[], name: Name): Row[Name][] {
  return rows.map((row) => row[name]);
}
