import fc from 'fast-check';
import { importCsv, type ImportCsvOptions } from 'react-live-sqlite/csv';
import { expect, test } from 'vitest';
import { dressedFile, type Dressed } from '../support/dressed-csv.js';
import { rounds } from '../support/effort.js';
import { openMemory } from '../support/targets.js';

const SEED = Number(process.env.PROPERTY_SEED ?? 1);
const RUNS = rounds(200, 8_000);

/** The options that a refusal names, with the values that the file's owner would give them. */
function optionsNamedBy(message: string, { truth }: Dressed): ImportCsvOptions {
  const named = Object.entries(truth).filter(([option]) => message.includes(option));
  return Object.fromEntries(named) as ImportCsvOptions;
}

test("a dressed file gives the clean file's rows, at once or with the option that its refusal names", async () => {
  const db = await openMemory();
  async function read(text: string, options: ImportCsvOptions) {
    await db.execute('DROP TABLE IF EXISTS t');
    await importCsv(db, 't', new Blob([text]), options);
    return db.query('SELECT * FROM t');
  }
  const counts = { withHeader: 0, refused: 0 };

  await fc.assert(
    fc.asyncProperty(dressedFile, async (file) => {
      const clean = await read(file.clean, file.cleanOptions);
      let options: ImportCsvOptions = {};
      let rows: unknown;
      while (rows === undefined) {
        rows = await read(file.text, options).catch((error) => {
          const next = { ...options, ...optionsNamedBy(error.message, file) };
          if (
            error.code !== 'INVALID_FILE' ||
            Object.keys(next).length === Object.keys(options).length
          ) {
            throw error;
          }
          options = next;
        });
      }
      expect(rows).toEqual(clean);
      if (file.truth.headerLine === 0) return;
      counts.withHeader++;
      if (Object.keys(options).length > 0) counts.refused++;
    }),
    { seed: SEED, numRuns: RUNS },
  );

  console.log(`Of ${counts.withHeader} files with a header, ${counts.refused} were refused.`);
  expect(counts.refused / counts.withHeader).toBeLessThan(0.1);
}, 1_200_000);
