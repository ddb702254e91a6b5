import { ftsIndex, type Migration } from 'react-live-sqlite';
import { generateProducts } from './generate-products.js';
import { embed } from './toy-embedding.js';

export const index = ftsIndex('products', ['name']);

export const migrations: Migration[] = [
  'CREATE TABLE products (id INTEGER PRIMARY KEY, name TEXT NOT NULL, embedding BLOB NOT NULL)',
  (tx) =>
    tx.executeMany(
      'INSERT INTO products (name, embedding) VALUES (?, ?)',
      generateProducts().map((name) => [name, embed(name)]),
    ),
];
