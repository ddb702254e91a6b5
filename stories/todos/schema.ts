export interface Todo {
  id: number;
  title: string;
  done: 0 | 1;
}

export const migrations = [
  `CREATE TABLE todos (
     id INTEGER PRIMARY KEY,
     title TEXT NOT NULL CHECK (title <> ''),
     done INTEGER NOT NULL DEFAULT 0 CHECK (done IN (0, 1))
   )`,
  `INSERT INTO todos (title, done) VALUES
     ('Open a SQLite database', 1),
     ('Add a todo of your own', 0),
     ('Reload the page and find it still here', 0)`,
];
