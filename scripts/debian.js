import { spawnSync } from 'node:child_process';
import { createInterface } from 'node:readline/promises';

/**
 * Installs one of Debian's packages, asking before any `sudo`.
 *
 * @param {string} name
 * @returns {Promise<boolean>} Whether it did.
 */
export async function installFromDebian(name) {
  if (spawnSync('apt-get', ['--version']).status !== 0) return false;
  const command = `apt-get update && apt-get install -y --no-install-recommends ${name}`;
  const isRoot = process.getuid?.() === 0;
  if (!isRoot && !(await confirm(`Install Debian's ${name}, with sudo (${command})?`)))
    return false;

  console.log(`Installing Debian's ${name}: ${command}`);
  const script = `export DEBIAN_FRONTEND=noninteractive; ${command}`;
  const { status } = isRoot
    ? spawnSync('/bin/sh', ['-c', script], { stdio: 'inherit' })
    : spawnSync('sudo', ['/bin/sh', '-c', script], { stdio: 'inherit' });
  return status === 0;
}

/**
 * @param {string} question
 * @returns {Promise<boolean>} False when there is no terminal to ask.
 */
async function confirm(question) {
  if (!process.stdin.isTTY) return false;
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  const answer = await terminal.question(`${question} [y/N] `);
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}
