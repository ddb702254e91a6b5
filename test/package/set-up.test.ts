import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { dirname, join } from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { findChromium } from '../../scripts/chromium.js';
import { projectRoot } from './support/command.js';
import { createTempFolder } from './support/temp-folder.js';

// The scripts run on a pretend machine: one folder, which is also its whole PATH.
let machine: string;
let downloadHost: string;
let downloads: number;

beforeEach(async () => {
  const folder = createTempFolder();
  machine = folder.path;
  downloads = 0;
  const server = createServer((_, response) => {
    downloads++;
    response.writeHead(503).end();
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  downloadHost = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return () => {
    server.close();
    folder.remove();
  };
});

function write(name: string, content: string) {
  const path = join(machine, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content, { mode: 0o755 });
  return path;
}

const addCommand = (name: string, script = '') => write(name, `#!/bin/sh\n${script}\n`);

function runScript(name: string) {
  const env = {
    PATH: machine,
    PLAYWRIGHT_BROWSERS_PATH: join(machine, 'browsers'),
    PLAYWRIGHT_DOWNLOAD_HOST: downloadHost,
  };
  const script = join(projectRoot, 'scripts', name);
  return new Promise<{ ok: boolean; output: string }>((done) => {
    execFile(process.execPath, [script], { cwd: machine, env }, (error, stdout, stderr) =>
      done({ ok: !error, output: stdout + stderr }),
    );
  });
}

describe('installing dependencies', () => {
  const lock = (packages: object) => JSON.stringify({ packages });
  const installed = { 'node_modules/a': { version: '1.0.0' } };

  beforeEach(() => {
    addCommand('npm', 'echo "ran npm $1"');
    write(
      'package-lock.json',
      lock({ '': {}, ...installed, 'node_modules/b': { optional: true } }),
    );
  });

  function pretendInstalled() {
    write('node_modules/a/package.json', '{}');
    write('node_modules/.package-lock.json', lock(installed));
  }

  test('happens on a fresh clone', async () => {
    expect((await runScript('install-dependencies.js')).output).toContain('ran npm ci');
  });

  test('is skipped when the install matches the lock file', async () => {
    pretendInstalled();
    expect(await runScript('install-dependencies.js')).toEqual({ ok: true, output: '' });
  });

  test('happens again when the lock file has changed', async () => {
    pretendInstalled();
    write('package-lock.json', lock({ 'node_modules/a': { version: '1.0.1' } }));
    expect((await runScript('install-dependencies.js')).output).toContain('ran npm ci');
  });

  test('fails when npm does', async () => {
    addCommand('npm', 'exit 1');
    expect((await runScript('install-dependencies.js')).ok).toBe(false);
  });
});

describe('getting a Chromium', () => {
  const isRoot = process.getuid?.() === 0;

  test('prefers CHROMIUM_PATH to the PATH', () => {
    addCommand('chromium');
    const named = addCommand('mine');
    expect(findChromium({ PATH: machine, CHROMIUM_PATH: named })).toBe(named);
  });

  test('refuses a CHROMIUM_PATH that is no executable', () => {
    addCommand('chromium');
    expect(() => findChromium({ PATH: machine, CHROMIUM_PATH: machine })).toThrow('CHROMIUM_PATH');
  });

  test('downloads nothing when one is on the PATH', async () => {
    addCommand('chromium');
    expect(await runScript('install-chromium.js')).toEqual({ ok: true, output: '' });
    expect(downloads).toBe(0);
  });

  test.runIf(isRoot)("announces and installs Debian's after a failed download", async () => {
    addCommand('apt-get', 'echo "ran apt-get $1"; [ $1 != install ] || /bin/cp apt-get chromium');
    const { ok, output } = await runScript('install-chromium.js');
    expect(downloads).toBeGreaterThan(0);
    expect(output).toMatch(/Installing Debian's chromium.*ran apt-get install/s);
    expect(ok).toBe(true);
  });

  test('says what to install when all else fails, and never runs sudo unasked', async () => {
    addCommand('apt-get', '[ $1 = --version ]');
    addCommand('sudo', 'echo "ran sudo"');
    const { ok, output } = await runScript('install-chromium.js');
    expect(output).toContain('sudo apt-get install chromium');
    expect(output).not.toContain('ran sudo');
    expect(ok).toBe(false);
  });
});
