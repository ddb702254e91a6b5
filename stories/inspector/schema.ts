/** SQL for one of some words, by a number. */
const pick = (words: string, number: string) => {
  const list = words.split(' ');
  return `('${JSON.stringify(list)}' ->> ((${number}) % ${list.length}))`;
};

const upTo = (count: number) =>
  `WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < ${count})`;

const tables = `
  CREATE TABLE customers (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    city TEXT NOT NULL,
    note TEXT
  );
  CREATE TABLE products (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL UNIQUE,
    price INTEGER NOT NULL,
    stock INTEGER NOT NULL CHECK (stock >= 0),
    barcode BLOB
  );
  CREATE TABLE orders (
    id INTEGER PRIMARY KEY,
    customer_id INTEGER NOT NULL REFERENCES customers,
    product_id INTEGER NOT NULL REFERENCES products,
    quantity INTEGER NOT NULL DEFAULT 1,
    placed_at TEXT NOT NULL DEFAULT (datetime())
  );
  CREATE INDEX orders_by_product ON orders (product_id);
  CREATE TRIGGER take_from_stock AFTER INSERT ON orders BEGIN
    UPDATE products SET stock = stock - new.quantity WHERE id = new.product_id;
  END;
  CREATE VIEW best_sellers AS
    SELECT name, sum(quantity) AS sold, sum(quantity * price) AS revenue
    FROM orders JOIN products ON products.id = product_id
    GROUP BY product_id ORDER BY revenue DESC;`;

export const CUSTOMERS = 180;

const sampleData = `
  ${upTo(CUSTOMERS)} INSERT INTO customers
  SELECT
    n,
    ${pick('Amara Bruno Chen Dalia Emil Farah Goran Hana Ivo Juno Kofi Lena Mateo', 'n')} || ' ' ||
      ${pick('Abara Berg Costa Dahl Eze Fuchs Gill Haddad Ito Joshi Kaya Lund Moreau Novak', 'n * 5')},
    ${pick('Lisbon Osaka Nairobi Bergen Quito Tallinn Perth', 'n * n + n / 3')},
    CASE n % 6 WHEN 0 THEN 'Leave at the door' WHEN 3 THEN '' END
  FROM numbers;

  ${upTo(24)} INSERT INTO products
  SELECT
    n,
    ${pick('Smoky Golden Jasmine Winter Wild', 'n')} || ' ' ||
      ${pick('Oolong Sencha Assam Rooibos Chai Matcha', 'n')},
    6 + n * 7 % 13,
    10000,
    CASE WHEN n % 5 THEN randomblob(6) END
  FROM numbers;

  ${upTo(5000)} INSERT INTO orders
  SELECT
    n,
    1 + n * 7919 % 1009 % ${CUSTOMERS},
    1 + n * n % 997 % 24,
    1 + n * 31 % 11 % 3,
    datetime('now', printf('-%d seconds', (5001 - n) * 1733))
  FROM numbers;

  UPDATE products SET stock = 12 + id * 17 % 40;`;

export const migrations = [tables, sampleData];
