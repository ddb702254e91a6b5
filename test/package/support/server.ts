import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { userEnv } from './command.js';

export interface Server {
  url: string;
  stop(): Promise<void>;
}

export interface ServerProcess extends Server {
  /** What it has written to its standard error. */
  warnings(): string;
}

/** Runs a Node program that serves on the loopback address, and waits until it prints its URL. */
export function startServer(cwd: string, args: string[], env?: NodeJS.ProcessEnv) {
  const child = spawn(process.execPath, args, { cwd, env: { ...userEnv, ...env } });
  let stderr = '';
  child.stderr.on('data', (chunk: Buffer) => (stderr += chunk.toString()));
  const exited = once(child, 'exit');
  async function stop() {
    child.kill();
    await exited;
  }

  return new Promise<ServerProcess>((succeed, fail) => {
    let output = '';
    function read(chunk: Buffer) {
      output += chunk.toString();
      const url = /http:\/\/127\.0\.0\.1:\d+(?=\D)/.exec(output)?.[0];
      if (url) succeed({ url, stop, warnings: () => stderr.trim() });
    }
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    exited.then(() => fail(new Error(`The server ended before it served:\n${output}`)), fail);
  });
}
