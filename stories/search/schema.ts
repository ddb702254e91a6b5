import { ftsIndex, type Migration } from 'react-live-sqlite';
import { generateNotes } from './generate-notes.js';

export const GENERATED_NOTES = 3000;

// It indexes the rows that are there, and keeps up with every later write.
export const index = ftsIndex('notes', ['title', 'body']);

export const migrations: Migration[] = [
  'CREATE TABLE notes (id INTEGER PRIMARY KEY, title TEXT NOT NULL, body TEXT NOT NULL)',
  (tx) =>
    tx.executeMany('INSERT INTO notes (title, body) VALUES (?, ?)', generateNotes(GENERATED_NOTES)),
];
