export const TABLES = ['customers', 'orders', 'products'];

export const migrations = [
  `CREATE TABLE customers (id INTEGER PRIMARY KEY, name TEXT NOT NULL, visits INTEGER DEFAULT 0);
   CREATE TABLE products (
     id INTEGER PRIMARY KEY,
     name TEXT NOT NULL,
     price INTEGER NOT NULL,
     stock INTEGER NOT NULL CHECK (stock >= 0)
   );
   CREATE TABLE orders (
     id INTEGER PRIMARY KEY,
     customer INTEGER NOT NULL REFERENCES customers,
     product INTEGER NOT NULL REFERENCES products
   );
   CREATE TRIGGER take_from_stock AFTER INSERT ON orders BEGIN
     UPDATE products SET stock = stock - 1 WHERE id = NEW.product;
   END;

   INSERT INTO customers (name) VALUES ('Ada'), ('Grace'), ('Edgar');
   INSERT INTO products (name, price, stock) VALUES ('Coffee', 4, 21), ('Tea', 3, 13), ('Cake', 5, 1);
   INSERT INTO orders (customer, product) VALUES (1, 1), (2, 2), (2, 3);`,
];
