import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { createTempFolder } from '../package/support/temp-folder.js';

/** Runs the `sqlite3` shell on a file with these bytes. Gives what it printed, and the file after. */
export function runShell(input: string | Uint8Array, file: Uint8Array = new Uint8Array()) {
  const folder = createTempFolder();
  const [path, noSettings] = [join(folder.path, 'test.db'), join(folder.path, 'settings')];
  try {
    writeFileSync(path, file);
    writeFileSync(noSettings, '');
    const options = { input, maxBuffer: 2 ** 28 };
    const output = execFileSync('sqlite3', ['-bail', '-init', noSettings, path], options);
    return { output: output.toString(), file: new Uint8Array(readFileSync(path)) };
  } finally {
    folder.remove();
  }
}

/** Differs with any value, to the last bit, and with any change to the schema. */
export function shellDigest(file: Uint8Array) {
  const schema = 'SELECT type, name, tbl_name, sql FROM sqlite_master ORDER BY name;';
  const pragmas = 'PRAGMA user_version; PRAGMA application_id; PRAGMA integrity_check;';
  return runShell(`.sha3sum\n${schema}\n${pragmas}`, file).output;
}

/** Runs the shell on a file where it is. Gives what it printed, or throws what it complained of. */
export function shell(path: string, input: string) {
  const options = { input, stdio: 'pipe', encoding: 'utf8' } as const;
  return execFileSync('sqlite3', ['-bail', '-init', devNull, path], options).trim();
}

/** A shell that keeps a file open until it is killed, or the test ends. */
export function startShell(path: string) {
  const child = spawn('sqlite3', ['-bail', '-init', devNull, path]);
  const ended = once(child, 'close');
  let output = '';
  child.stdout.on('data', (data) => (output += data));
  const kill = async () => void (child.kill('SIGKILL'), await ended);
  onTestFinished(kill);
  return {
    kill,
    async run(input: string) {
      output = '';
      child.stdin.write(`${input};\nSELECT '(end)';\n`);
      await expect.poll(() => output, { interval: 5 }).toContain('(end)');
      return output.replace('(end)', '').trim();
    },
  };
}
