export interface Guest {
  id: string;
  name: string;
  seat: number;
}

// Keys are random, so that two devices never make the same one. The first rows have fixed keys, and
// so are the same rows on both.
const migrations = [
  `CREATE TABLE guests (
     id TEXT PRIMARY KEY NOT NULL DEFAULT (lower(hex(randomblob(16)))),
     name TEXT NOT NULL,
     seat INTEGER NOT NULL UNIQUE
   );
   INSERT INTO guests VALUES ('first', 'Ada', 1), ('second', 'Ben', 2)`,
];

export const schema = { migrations, history: ['guests'] };

/** The lowest seat that nobody has. */
export const FREE_SEAT = `SELECT min(seat + 1) AS seat FROM (SELECT 0 AS seat UNION SELECT seat FROM guests)
  WHERE seat + 1 NOT IN (SELECT seat FROM guests)`;
