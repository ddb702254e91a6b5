import { relations } from 'drizzle-orm';
import { integer, sqliteTable, text } from 'drizzle-orm/sqlite-core';

export const authors = sqliteTable('authors', {
  id: integer().primaryKey(),
  name: text().notNull(),
});

export const books = sqliteTable('books', {
  id: integer().primaryKey(),
  authorId: integer('author_id')
    .notNull()
    .references(() => authors.id, { onDelete: 'cascade' }),
  title: text().notNull(),
  genres: text({ mode: 'json' }).$type<string[]>().notNull(),
  finishedAt: integer('finished_at', { mode: 'timestamp' }),
});

export const authorRelations = relations(authors, ({ many }) => ({ books: many(books) }));

export const bookRelations = relations(books, ({ one }) => ({
  author: one(authors, { fields: [books.authorId], references: [authors.id] }),
}));
