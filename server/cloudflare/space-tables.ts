import type { Queryable } from '../../src/client/database.js';
import type { RowId } from '../../src/contract/history/read-row.js';
import { MAX_EDITED_ROW_BYTES } from '../../src/contract/sync/wire.js';
import { KEPT_COMMITS, type NumberedRow, type SpaceTables } from '../exchange.js';
import { NO_COMMIT, type Cursor } from '../store.js';

const HEAD = `SELECT seq, number, token,
  EXISTS (SELECT 1 FROM sqlitelive_commits WHERE number = ? AND token = ?) AS known
  FROM sqlitelive_commits ORDER BY number DESC LIMIT 1`;
const READ =
  'SELECT state, octet_length(state) AS bytes FROM sqlitelive_rows WHERE tbl = ? AND key = ?';
const WRITE = 'REPLACE INTO sqlitelive_rows (seq, tbl, key, state) VALUES (?, ?, ?, ?)';
/** It reads no text, so a page of large rows does not fill the object's memory. */
const SIZES = `SELECT seq, octet_length(tbl) + octet_length(key) + octet_length(state) AS bytes
  FROM sqlitelive_rows WHERE seq > ? AND seq <= ? ORDER BY seq LIMIT ?`;
const PAGE = `SELECT seq, tbl AS [table], key, state
  FROM sqlitelive_rows WHERE seq > ? AND seq <= ? ORDER BY seq`;

/** A statement takes only 100 parameters, and a value only 2 MB, so rows go one at a time. */
export function spaceTables(db: Queryable): SpaceTables {
  return {
    async head({ number, token }) {
      const found = await db.queryOne<Cursor & { known: number }>(HEAD, [number, token]);
      const { known, ...head } = found ?? { ...NO_COMMIT, seq: 0, known: 0 };
      return { head, isKnown: known === 1 };
    },

    async read(ids, maxBytes) {
      const states: (string | null)[] = [];
      let bytes = 0;
      for (const id of ids) {
        if (bytes >= maxBytes) break;
        const found = couldBeStored(id)
          ? await db.queryOne<{ state: string; bytes: number }>(READ, [id.table, id.key])
          : null;
        states.push(found?.state ?? null);
        bytes += found?.bytes ?? 0;
      }
      return states;
    },

    async write(rows, { number, token, seq }) {
      await db.executeMany(
        WRITE,
        rows.map((row) => [row.seq, row.table, row.key, row.state]),
      );
      await db.execute('INSERT INTO sqlitelive_commits VALUES (?, ?, ?)', [number, token, seq]);
      await db.execute('DELETE FROM sqlitelive_commits WHERE number = ?', [number - KEPT_COMMITS]);
    },

    async page(after, upTo, maxRows, maxBytes) {
      const sizes = await db.query<{ seq: number; bytes: number }>(SIZES, [after, upTo, maxRows]);
      let bytes = 0;
      const last = sizes.find((row) => (bytes += row.bytes) >= maxBytes) ?? sizes[maxRows - 1];
      const rows = await db.query<NumberedRow>(PAGE, [after, last?.seq ?? upTo]);
      return { rows, isCut: last !== undefined };
    },
  };
}

/** The platform would refuse even to look for a larger key. */
function couldBeStored({ table, key }: RowId): boolean {
  const text = table + key;
  return (
    text.length * 3 <= MAX_EDITED_ROW_BYTES ||
    new TextEncoder().encode(text).length <= MAX_EDITED_ROW_BYTES
  );
}
