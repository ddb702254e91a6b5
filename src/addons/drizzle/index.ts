export { drizzle, type LiveSqliteDatabase } from './database.js';
