// A PostgreSQL of the test's own, in a temporary folder and on loopback.

import { execFile, execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, readFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { findPostgres } from '../../scripts/postgres.js';

export interface Postgres {
  /** A connection string. It stays the same through a restart. */
  url: string;
  /** Ends all its processes with SIGKILL. */
  kill(): Promise<void>;
  /** Starts it after `kill`, and resolves when it has recovered. */
  restart(): Promise<void>;
  /** Ends it, and removes its folder. */
  stop(): Promise<void>;
}

const SETTINGS = {
  listen_addresses: '127.0.0.1',
  unix_socket_directories: '',
  // A commit still outlives the process, though not the machine.
  fsync: 'off',
  shared_buffers: '32MB',
  // A container's /dev/shm is small, and SIGKILL would leave files in it.
  dynamic_shared_memory_type: 'mmap',
};

const ATTEMPTS = 20;

/** `settings` are those of postgresql.conf, such as `{ fsync: 'on' }` for a measurement. */
export async function startPostgres(settings: Record<string, string> = {}): Promise<Postgres> {
  const programs = findPostgres();
  if (!programs) throw new Error('PostgreSQL is missing. Run: node scripts/install-postgres.js');
  const folder = mkdtempSync(join(tmpdir(), 'postgres-'));
  const user = unprivilegedUser();
  if (user) chownSync(folder, user.uid, user.gid);
  const asUser = { ...user, cwd: folder };
  // Its input ends with this process, however that ends. A server without its folder stops itself.
  const sweeper = spawn('sh', ['-c', 'cat; rm -rf "$0"', folder], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  let server: ChildProcess | undefined;
  let port = 0;

  /** A port can be taken meanwhile, and a killed server's memory can take a moment to go. */
  async function start(choosePort: () => number | Promise<number>) {
    for (let attempt = 1; ; attempt++) {
      port = await choosePort();
      const flags = Object.entries({ ...SETTINGS, ...settings, port }).flatMap(([name, value]) => [
        '-c',
        `${name}=${value}`,
      ]);
      server = spawn(join(programs!, 'postgres'), ['-D', folder, ...flags], {
        ...asUser,
        stdio: ['ignore', 'ignore', 'pipe'],
      });
      try {
        return await untilReady(server);
      } catch (error) {
        if (attempt === ATTEMPTS) throw error;
        await sleep(50 * attempt);
      }
    }
  }

  async function end(signal: 'SIGKILL' | 'SIGQUIT') {
    if (!server?.pid || server.exitCode !== null || server.signalCode !== null) return;
    const ended = once(server, 'exit');
    if (signal === 'SIGKILL') killChildren(server);
    server.kill(signal);
    await ended;
  }

  async function stop() {
    await end('SIGQUIT');
    if (sweeper.stdin.writableEnded) return;
    sweeper.stdin.end();
    await once(sweeper, 'exit');
  }

  try {
    const flags = ['--username=postgres', '--auth=trust', '--encoding=UTF8', '--no-locale'];
    await promisify(execFile)(join(programs, 'initdb'), [...flags, '--no-sync', folder], asUser);
    await start(freePort);
  } catch (error) {
    await stop();
    throw error;
  }
  return {
    url: `postgres://postgres@127.0.0.1:${port}/postgres`,
    kill: () => end('SIGKILL'),
    restart: () => end('SIGKILL').then(() => start(() => port)),
    stop,
  };
}

/** PostgreSQL refuses to run as root. */
function unprivilegedUser() {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

function untilReady(server: ChildProcess) {
  return new Promise<void>((resolve, reject) => {
    let log = '';
    server.stderr!.on('data', (chunk) => {
      log = log.slice(-10_000) + String(chunk);
      if (log.includes('ready to accept connections')) resolve();
    });
    server.on('error', reject);
    server.on('close', () => reject(new Error(`PostgreSQL did not start:\n${log}`)));
  });
}

/** Each is in a process group of its own. Without /proc, they end when they miss their parent. */
function killChildren(server: ChildProcess) {
  // Stopped, it can neither start another nor free the id of one that has ended.
  server.kill('SIGSTOP');
  try {
    const ids = readFileSync(`/proc/${server.pid}/task/${server.pid}/children`, 'utf8');
    for (const id of ids.match(/\d+/g) ?? []) process.kill(Number(id), 'SIGKILL');
  } catch {
    // See above.
  }
}
