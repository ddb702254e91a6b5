// What takes a process of its own: being killed, ending, and limits of the operating system.

import { chmodSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { filesBeside, namesBeside, newPath, openFile } from '../support/file-target.js';
import { buildForPrograms } from '../support/node-programs.js';
import { shell } from '../support/sqlite-shell.js';

const { folder, runProgram } = buildForPrograms();

const rowsOf = (count: number) =>
  `CREATE TABLE t (v); INSERT INTO t SELECT randomblob(900) FROM generate_series(1, ${count})`;
const CHECK = 'PRAGMA integrity_check; SELECT count(*) FROM t';

describe.each(['wal', 'delete'])('in %s mode', (mode) => {
  function madeByShell() {
    const path = newPath();
    shell(path, `PRAGMA journal_mode = ${mode}; ${rowsOf(100)}`);
    return path;
  }

  /** What we find, which changes nothing, and then what the shell does. They must agree. */
  async function recoveredRows(path: string) {
    const db = await openFile(path, { readOnly: true });
    const { n } = (await db.queryOne<{ n: number }>('SELECT count(*) AS n FROM t'))!;
    await db.close();
    expect(shell(path, CHECK)).toBe(`ok\n${n}`);
    return n;
  }

  test('a script that never closes ends by itself, and leaves one whole file', () => {
    const path = madeByShell();
    const { wasKilled } = runProgram(
      path,
      `const db = openDatabaseFile(path);
      db.watch('SELECT count(*) FROM t', () => {});
      void db.execute('INSERT INTO t VALUES (1)');`,
    );
    expect([wasKilled, namesBeside(path)]).toEqual([false, ['test.db']]);
    expect(shell(path, CHECK)).toBe('ok\n101');
  });

  test('a write is flushed, with its folder, before it is acknowledged', () => {
    const { lines } = runProgram(
      madeByShell(),
      `const db = openDatabaseFile(path);
      await db.ready;
      watch('writeSync', () => say('write'));
      watch('unlinkSync', () => say('remove'));
      watch('fsyncSync', (file) => say(fs.fstatSync(file).isFile() ? 'flush' : 'folder'));
      await db.execute('INSERT INTO t VALUES (1)');
      die();`,
    );
    // In a WAL, the rest of a copy of the commit's last frame follows, as padding.
    expect(lines.join(' ')).toMatch(
      mode === 'wal'
        ? /flush folder .*write flush( write)?$/
        : /flush folder .*write flush (folder )?remove folder$/,
    );
  });

  test.each([43, 110])('a kill at write %i loses no acknowledged commit', async (last) => {
    const path = madeByShell();
    const { lines, wasKilled } = runProgram(
      path,
      `const db = openDatabaseFile(path);
      let writes = 0;
      watch('writeSync', () => ++writes === ${last} && die());
      for (;;) await sayCode(db.execute('INSERT INTO t VALUES (randomblob(5000)), (1)'));`,
    );
    expect([wasKilled, lines[0]]).toEqual([true, 'done']);
    expect((await recoveredRows(path)) - 100 - 2 * lines.length).toBeOneOf([0, 2]);
  });

  test('a kill at any step of an import leaves the old database or the new', async () => {
    const source = newPath();
    shell(source, `PRAGMA page_size = 1024; ${rowsOf(1500)}`);
    const found: number[] = [];
    for (let step = 1; (found.at(-1) ?? 101) === 101 && step < 30; step++) {
      const path = madeByShell();
      runProgram(
        path,
        `const db = openDatabaseFile(path);
        await db.execute('INSERT INTO t VALUES (1)');
        let steps = 0;
        const step = () => ++steps === ${step} && die();
        watch('fsyncSync', (file) => fs.fstatSync(file).isFile() && step());
        watch('writeSync', (_file, _bytes, _from, _length, at) => at === 2 ** 20 && step());
        watch('unlinkSync', (name) => name.startsWith(path) && step());
        await db.import(fs.readFileSync(${JSON.stringify(source)}));
        die();`,
      );
      expect(namesBeside(path).join(' ')).toMatch(/^test.db( test.db-journal)?( test.db-wal)?$/);
      found.push(await recoveredRows(path));
    }
    expect(found.length).toBeGreaterThan(5);
    expect(found.at(-1)).toBe(1500);
  });

  test('with no room, a write and an import fail as SQLITE_FULL, and the next write works', async () => {
    const [path, source] = [madeByShell(), newPath()];
    shell(source, rowsOf(1500));
    const { lines } = runProgram(
      path,
      `const db = openDatabaseFile(path);
      await sayCode(db.execute('INSERT INTO t VALUES (randomblob(2000000))'));
      await sayCode(db.import(fs.readFileSync(${JSON.stringify(source)})));
      // The disk fills only once the old pages are being overwritten.
      let isFull = false;
      watch('writeSync', (file) => {
        if (isFull || fs.fstatSync(file).ino !== fs.statSync(path).ino) return;
        if (!fs.existsSync(path + '-journal')) return;
        isFull = true;
        fs.writeFileSync(path, 'torn', { flag: 'r+' });
        throw Object.assign(new Error('No room'), { code: 'ENOSPC' });
      });
      await sayCode(db.import(new Blob(['CREATE TABLE u (v);'])));
      await sayCode(db.execute('INSERT INTO t VALUES (1)'));
      die();`,
      'ulimit -f 1000',
    );
    expect(lines).toEqual(['SQLITE_FULL', 'SQLITE_FULL', 'SQLITE_FULL', 'done']);
    expect(await recoveredRows(path)).toBe(101);
  });

  test('without permission to write, only readOnly opens', () => {
    const path = madeByShell();
    chmodSync(dirname(path), 0o755);
    chmodSync(path, 0o444);
    const before = filesBeside(path);
    writeFileSync(join(folder.path, 'empty.db'), '');
    const { lines } = runProgram(
      path,
      `// Root may write anything. Another user may not be able to load the code.
      await openDatabaseFile('empty.db', { readOnly: true }).ready;
      if (process.getuid() === 0) process.setuid(65534);
      await sayCode(openDatabaseFile(path).ready);
      await sayCode(openDatabaseFile(path, { readOnly: true }).query('SELECT * FROM t'));`,
    );
    expect(lines).toEqual(['SQLITE_CANTOPEN', 'done']);
    expect(filesBeside(path)).toEqual(before);
  });
});

test('a kill between the pages of a commit is undone from the journal', () => {
  const path = newPath();
  shell(path, rowsOf(100));
  const { wasKilled } = runProgram(
    path,
    `const db = openDatabaseFile(path);
    let pages = 0;
    const isDatabase = (file) => fs.fstatSync(file).ino === fs.statSync(path).ino;
    watch('writeSync', (file) => isDatabase(file) && ++pages === 10 && die());
    await db.execute('UPDATE t SET v = zeroblob(900)');`,
  );
  expect(wasKilled).toBe(true);
  expect(shell(path, `${CHECK} WHERE v != zeroblob(900)`)).toBe('ok\n100');
});
