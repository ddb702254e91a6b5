export interface Item {
  id: string;
  name: string;
  amount: number;
  bought: number;
}

// Keys are random, so that two devices never make the same one. The first rows have fixed keys, and
// so are the same rows on both.
const migrations = [
  `CREATE TABLE items (
     id TEXT PRIMARY KEY NOT NULL DEFAULT (lower(hex(randomblob(16)))),
     name TEXT NOT NULL COLLATE NOCASE UNIQUE,
     amount INTEGER NOT NULL DEFAULT 1,
     bought INTEGER NOT NULL DEFAULT 0
   );
   INSERT INTO items (id, name, amount)
   VALUES ('first', 'Apples', 6), ('second', 'Bread', 1), ('third', 'Coffee', 1)`,
];

export const schema = { migrations, history: ['items'] };
