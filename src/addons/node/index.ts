// A database in an ordinary SQLite file, under Node. The file itself is `worker/storage/file/`'s.

export { openDatabaseFile, type DatabaseFileOptions } from './open-database-file.js';
