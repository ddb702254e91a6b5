import { readFileSync, writeFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { SEAL_BYTES } from '../../worker/encryption/cipher.js';
import { addNote, NOTES, send, openDevice, titles } from '../support/devices.js';
import { isThorough } from '../support/effort.js';
import { newPath, openFile, openFileForTest } from '../support/file-target.js';
import { column } from '../support/results.js';
import { ENCRYPTED } from '../support/targets.js';

/** An import reads these in the database that it replaces. */
const USUAL = /^sqlitelive_(history|recorded|checkpoints|sync|rows_aside)$/;

test.each(isThorough ? [ENCRYPTED, {}] : [ENCRYPTED])(
  "whichever of history's tables is damaged, the bytes can be exported and a backup imported (%#)",
  async (secret) => {
    // Where the list of tables is damaged, the open fails, and says so.
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    onTestFinished(() => logged.mockRestore());
    const [path, options] = [newPath(), { ...NOTES, ...secret }];
    const first = await openFile(path, options);
    await first.execute(addNote('kept'));
    const backup = await first.export();
    await first.execute(addNote('later'));
    const roots = await first.query<{ name: string; rootpage: number }>(
      'SELECT name, rootpage FROM sqlite_schema WHERE rootpage > 0',
    );
    const [pages] = (await column(first, 'PRAGMA page_count')) as [number];
    const [pageSize] = (await column(first, 'PRAGMA page_size')) as [number];
    await first.close();
    const whole = readFileSync(path);
    const pageBytes = pageSize + (secret === ENCRYPTED ? SEAL_BYTES : 0);

    for (const { name, rootpage } of roots.filter(({ name }) => isThorough || USUAL.test(name))) {
      const end = whole.length - (pages - rootpage) * pageBytes;
      writeFileSync(path, Buffer.from(whole).fill(0xff, end - pageBytes, end - pageBytes / 2));
      const db = openFileForTest(path, options);
      expect(await column(db, 'PRAGMA integrity_check').catch(() => []), name).not.toEqual(['ok']);
      expect((await db.export()).size, name).toBeGreaterThan(0);
      await expect(db.import(backup), name).resolves.toBeUndefined();
      await db.execute(addNote('new'));
      const other = await openDevice();
      await send(db, other);
      expect(await titles(other), name).toEqual(['kept', 'new']);
      await db.close();
    }
  },
);
