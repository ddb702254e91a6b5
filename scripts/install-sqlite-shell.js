import { spawnSync } from 'node:child_process';
import { installFromDebian } from './debian.js';

const isInstalled = spawnSync('sqlite3', ['-version']).status === 0;

if (!isInstalled && !(await installFromDebian('sqlite3'))) {
  console.error(`The tests compare our files with those of the sqlite3 shell. Put one on the PATH:
  Debian:    sudo apt-get install sqlite3
  Fedora:    sudo dnf install sqlite
  Anywhere:  https://sqlite.org/download.html`);
  process.exitCode = 1;
}
