import { sql, type SqlFragment } from 'react-live-sqlite';

const SHOPS = ['Harbour', 'Old Town', 'Station', 'Market Hall', 'Campus', 'Airport'];
const BUYERS = 400_000;

/** A table of `sales` rows, whose ids run from 1. The first shops get the most. */
export function migrationsFor(sales: number) {
  return [
    `CREATE TABLE shops (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
     CREATE TABLE sales (
       id INTEGER PRIMARY KEY,
       shop_id INTEGER NOT NULL REFERENCES shops,
       buyer INTEGER NOT NULL,
       cents INTEGER NOT NULL
     );
     INSERT INTO shops (name) VALUES ${SHOPS.map((name) => `('${name}')`).join(', ')};
     WITH RECURSIVE ids (id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM ids WHERE id < ${sales})
     INSERT INTO sales
     SELECT id, 1 + min(abs(random() % ${SHOPS.length}), abs(random() % ${SHOPS.length * 2})),
            abs(random() % ${BUYERS}), 200 + abs(random() % 4800)
     FROM ids;`,
  ];
}

const below = (limit: number) => Math.floor(Math.random() * limit);

/** Reprices, moves, adds or removes one sale. */
export function randomEdit(sales: number): SqlFragment {
  const [id, shop, cents] = [1 + below(sales), 1 + below(SHOPS.length), 200 + below(4800)];
  const edits = [
    sql`UPDATE sales SET cents = ${cents} WHERE id = ${id}`,
    sql`UPDATE sales SET shop_id = ${shop} WHERE id = ${id}`,
    sql`INSERT INTO sales (shop_id, buyer, cents) VALUES (${shop}, ${below(BUYERS)}, ${cents})`,
    sql`DELETE FROM sales WHERE id = ${id}`,
  ];
  return edits[below(edits.length)]!;
}
