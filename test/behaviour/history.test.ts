import { expect, test } from 'vitest';
import { addNote, listed, NOTES, send, titles } from '../support/devices.js';
import { expectCode } from '../support/results.js';
import { describeEachTarget } from '../support/targets.js';
import { watching } from '../support/watching.js';

const addList = (id: string) => `INSERT INTO lists VALUES ('${id}', 'Home')`;

describeEachTarget('history', (open) => {
  test('undo, redo and a restore reach live queries, and an import keeps the stamps', async () => {
    const db = await open(NOTES);
    const live = await watching(db, 'SELECT title FROM notes ORDER BY id');
    await db.batch([addList('l'), addNote('a', 'a', 'l')]);
    const mark = await db.history.checkpoint('One note');
    await db.transaction((tx) => tx.batch(['DELETE FROM lists', addNote('b')]));
    expect([await db.history.undo(), await db.history.redo()]).toEqual([true, true]);
    expect(await db.history.redo()).toBe(false);
    await db.history.restore(mark.id);
    expect(live.results.map((rows) => rows.map(({ title }) => title).join())).toEqual([
      '',
      ...'ababa',
    ]);
    expect(await db.history.checkpoints()).toEqual([mark]);

    const backup = await db.export();
    await db.execute(`UPDATE notes SET title = 'newer'`);
    const delta = await db.history.exportDelta({ since: mark.id });
    await db.import(backup);
    expect([await titles(db), await db.history.checkpoints()]).toEqual([['a'], []]);
    expect(await db.history.importDelta(delta)).toEqual({ changed: 1, unchanged: 2, conflicts: 0 });
    expect(live.now).toEqual([{ title: 'newer' }]);
  });

  test('two devices swap files, whole or not at all, and mend a conflict', async () => {
    const [db, other] = [await open(NOTES), await open(NOTES)];
    await db.execute(addList('a'));
    await other.execute(addList('b'));
    await other.execute(`INSERT INTO notes VALUES ('n', x'00ff', 9007199254740993, NULL)`);
    const file = await other.history.exportDelta();
    await expectCode(db.history.importDelta(file.slice(0, -9)), 'INVALID_FILE');
    expect(await titles(db)).toEqual([]);

    const loaded: number[] = [];
    await db.history.importDelta(file, { onProgress: (told) => loaded.push(told.loaded) });
    expect([loaded.at(-1), await listed(db)]).toEqual([2, ['unique lists b']]);
    await db.history.mend((await db.history.conflicts())[0]!, { name: 'Flat' });
    expect(await send(db, other)).toEqual({ changed: 2, unchanged: 1, conflicts: 0 });
    expect(await db.query('SELECT title, n FROM notes')).toEqual([
      { title: new Uint8Array([0, 255]), n: 9007199254740993n },
    ]);
  });
});
