export const migrations = ['CREATE TABLE todos (id INTEGER PRIMARY KEY, title TEXT NOT NULL)'];
