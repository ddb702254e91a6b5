import type { Database } from 'react-live-sqlite/core';
import { openMemory } from './targets.js';

export async function bytesOf(blob: Blob) {
  return new Uint8Array(await blob.arrayBuffer());
}

export function gzip(data: string | Uint8Array | Blob) {
  const stream = new Blob([data as BlobPart]).stream().pipeThrough(new CompressionStream('gzip'));
  return new Response(stream).blob();
}

/** A SQLite file that this script has made. */
export async function fileOf(script: string) {
  const db = await openMemory();
  await db.executeScript(script);
  return db.export();
}

/** The schema, and every row of every table, but for the library's own. */
export async function contentsOf(db: Database) {
  const schema = await db.query<{ type: string; name: string }>(
    `SELECT type, name, sql FROM sqlite_schema WHERE name NOT LIKE 'sqlitelive%' ORDER BY name`,
  );
  const tables = schema.filter(({ type }) => type === 'table');
  const rows = await Promise.all(
    tables.map(({ name }) => db.query(`SELECT * FROM "${name.replaceAll('"', '""')}"`)),
  );
  return { schema, rows, version: await db.queryOne('PRAGMA user_version') };
}
