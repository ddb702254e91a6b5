import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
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
