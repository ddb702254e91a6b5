import type { Todo } from './todos.js';

export const CREATE = `CREATE TABLE IF NOT EXISTS todos (
  id INTEGER PRIMARY KEY, title TEXT, note TEXT, done INTEGER, rank REAL, created INTEGER
)`;
export const CLEAR = 'DELETE FROM todos';
export const INSERT = 'INSERT INTO todos VALUES (?, ?, ?, ?, ?, ?)';
export const GET = 'SELECT * FROM todos WHERE id = ?';
export const LIST = 'SELECT * FROM todos ORDER BY id LIMIT ?';
export const RENAME = 'UPDATE todos SET title = ? WHERE id = ?';

export function insertParams({ id, title, note, done, rank, created }: Todo) {
  return [id, title, note, done, rank, created];
}
