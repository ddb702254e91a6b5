import Papa from 'papaparse';
import { openDatabase } from 'react-live-sqlite';
import { importCsv } from 'react-live-sqlite/csv';
import { timed } from '../../sample.js';
import { checkEqual } from '../check.js';
import { watchPauses } from '../pauses.js';

const [ROWS, PART_ROWS] = [1_000_000, 5_000];

function makeFile(): Blob {
  const lineOf = (id: number) =>
    `${id},Customer ${id % 9_973},"${id % 211} High Street, Town",${(id % 100_000) / 100},2024-01-${10 + (id % 19)}\n`;
  // In parts, so that making it leaves the page's heap as small as picking a file would.
  const partOf = (part: number) =>
    new Blob([
      Array.from({ length: PART_ROWS }, (_, i) => lineOf(part * PART_ROWS + i + 1)).join(''),
    ]);
  return new Blob([
    'id,name,address,total,day\n',
    ...Array.from({ length: ROWS / PART_ROWS }, (_, part) => partOf(part)),
  ]);
}

export async function measureCsv(): Promise<Record<string, number>> {
  const db = openDatabase({ name: 'csv', storage: 'opfs' });
  await db.execute(
    'CREATE TABLE plain (id INTEGER, name TEXT, address TEXT, total REAL, day TEXT)',
  );
  const file = makeFile();

  const longestPause = watchPauses();
  const imported = await timed(() => importCsv(db, 'imported', file));
  const pause = longestPause();

  const parsed = await timed(async () => Papa.parse<string[]>(await file.text()).data.slice(1, -1));
  const inserted = await timed(() =>
    db.executeMany('INSERT INTO plain VALUES (?, ?, ?, ?, ?)', parsed.result),
  );
  const totalsOf = async (table: string) =>
    JSON.stringify(
      await db.query(`SELECT count(*), sum(id), sum(total), max(address), max(day) FROM ${table}`),
    );
  checkEqual('The totals', await totalsOf('imported'), await totalsOf('plain'));
  await db.close();
  return { import: imported.ms, parse: parsed.ms, insert: inserted.ms, pause };
}
