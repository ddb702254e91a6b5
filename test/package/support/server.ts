import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { userEnv } from './command.js';

export interface Server {
  url: string;
  stop(): Promise<void>;
}

/** Runs a Node program that serves on the loopback address, and waits until it prints its URL. */
export function startServer(cwd: string, args: string[]) {
  const child = spawn(process.execPath, args, { cwd, env: userEnv });
  const exited = once(child, 'exit');
  async function stop() {
    child.kill();
    await exited;
  }

  return new Promise<Server>((succeed, fail) => {
    let output = '';
    function read(chunk: Buffer) {
      output += chunk.toString();
      const url = /http:\/\/127\.0\.0\.1:\d+(?=\D)/.exec(output)?.[0];
      if (url) succeed({ url, stop });
    }
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    exited.then(() => fail(new Error(`The server ended before it served:\n${output}`)), fail);
  });
}
