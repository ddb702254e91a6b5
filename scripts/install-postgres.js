import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { installFromDebian } from './debian.js';
import { findPostgres } from './postgres.js';

const SETTING = '/etc/postgresql-common/createcluster.d/react-live-sqlite.conf';

/** The tests make clusters of their own. Only root can tell the package not to start one too. */
async function install() {
  const isRootOnDebian = process.getuid?.() === 0 && existsSync('/etc/debian_version');
  if (!isRootOnDebian) return installFromDebian('postgresql');
  mkdirSync(dirname(SETTING), { recursive: true });
  writeFileSync(SETTING, 'create_main_cluster = false\n');
  try {
    return await installFromDebian('postgresql');
  } finally {
    rmSync(SETTING);
  }
}

if (!findPostgres() && !(await install())) {
  console.error(`The tests of sync start a PostgreSQL of their own. Put initdb and postgres on the PATH:
  Debian:    sudo apt-get install postgresql
  Fedora:    sudo dnf install postgresql-server
  Anywhere:  https://www.postgresql.org/download/`);
  process.exitCode = 1;
}
