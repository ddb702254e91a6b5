import type { Generated } from 'kysely';

export const migrations = [
  `CREATE TABLE products (
     id INTEGER PRIMARY KEY,
     name TEXT NOT NULL,
     price_cents INTEGER NOT NULL,
     in_stock INTEGER NOT NULL CHECK (in_stock >= 0)
   );
   CREATE TABLE sales (id INTEGER PRIMARY KEY, product_id INTEGER NOT NULL REFERENCES products);
   INSERT INTO products (name, price_cents, in_stock) VALUES
     ('Sourdough loaf', 650, 8), ('Cardamom bun', 375, 12), ('Plum tart', 500, 2)`,
];

/** In camel case, as Kysely's plugin shows them. */
export interface Tables {
  products: { id: Generated<number>; name: string; priceCents: number; inStock: number };
  sales: { id: Generated<number>; productId: number };
}
