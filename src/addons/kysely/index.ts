export { LiveSqliteDialect } from './dialect.js';
