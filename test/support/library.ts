// One small database, as Drizzle and as Kysely describe it.

import { relations } from 'drizzle-orm';
import { integer, sqliteTable, text } from 'drizzle-orm/sqlite-core';
import { Kysely, type Generated, type KyselyPlugin } from 'kysely';
import type { Database, Transaction } from 'react-live-sqlite/core';
import { LiveSqliteDialect } from 'react-live-sqlite/kysely';
import { vi } from 'vitest';

export const migrations = [
  `CREATE TABLE authors (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE);
   CREATE TABLE books (
     id INTEGER PRIMARY KEY,
     author_id INTEGER NOT NULL REFERENCES authors DEFERRABLE INITIALLY DEFERRED,
     name TEXT NOT NULL,
     tags TEXT,
     added INTEGER,
     lent INTEGER NOT NULL DEFAULT 0
   );
   INSERT INTO authors VALUES (1, 'Austen'), (2, 'Borges');
   INSERT INTO books VALUES (10, 1, 'Emma', '["novel"]', 60, 1), (11, 1, 'Sanditon', '[]', 120, 0)`,
];

export const authors = sqliteTable('authors', {
  id: integer().primaryKey(),
  name: text().notNull(),
});

export const books = sqliteTable('books', {
  id: integer().primaryKey(),
  authorId: integer('author_id').notNull(),
  name: text().notNull(),
  tags: text({ mode: 'json' }).$type<string[]>(),
  added: integer({ mode: 'timestamp' }),
  lent: integer({ mode: 'boolean' }).notNull().default(false),
});

export const schema = {
  authors,
  books,
  authorRelations: relations(authors, ({ many }) => ({ books: many(books) })),
  bookRelations: relations(books, ({ one }) => ({
    author: one(authors, { fields: [books.authorId], references: [authors.id] }),
  })),
};

/** As Kysely sees them through its plugins for camel case and JSON. */
export interface Tables {
  authors: { id: Generated<number>; name: string };
  books: { id: Generated<number>; authorId: number; name: string; tags: string[] | null };
}

export function kyselyOn(db: Database | Transaction, ...plugins: KyselyPlugin[]) {
  return new Kysely<Tables>({ dialect: new LiveSqliteDialect(db), plugins });
}

/** Has the next transaction time out soon, which neither ORM has an option for. */
export function shortenNextTransaction(db: Database) {
  const transaction = db.transaction.bind(db);
  vi.spyOn(db, 'transaction').mockImplementationOnce((work) =>
    transaction(work, { timeoutMs: 200 }),
  );
}
