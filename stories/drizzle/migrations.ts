/** drizzle-kit numbers its files, and Vite lists them by name. */
export const migrations = Object.values(
  import.meta.glob<string>('./migrations/*.sql', { query: '?raw', import: 'default', eager: true }),
);
