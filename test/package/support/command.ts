import { execFile } from 'node:child_process';
import { resolve } from 'node:path';

export const projectRoot = resolve(import.meta.dirname, '../../..');

// What Vitest and `npm test` put there would change how npm and a bundler behave.
const NOT_A_USERS =
  /^(NODE_ENV|NODE_PATH|VITEST.*|npm_(package_.*|lifecycle_.*|config_local_prefix))$/;

/** The environment of a user's own terminal. */
export const userEnv: NodeJS.ProcessEnv = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !NOT_A_USERS.test(name))),
  NO_COLOR: '1',
  NEXT_TELEMETRY_DISABLED: '1',
};

type Command = [string, ...string[]];

function execute(cwd: string, [command, ...args]: Command, timeout = 0) {
  return new Promise<{ stdout: string; stderr: string }>((succeed, fail) => {
    execFile(command, args, { cwd, env: userEnv, timeout }, (error, stdout, stderr) => {
      if (!error) return succeed({ stdout, stderr });
      const reason = error.killed ? `Still running after ${timeout} ms. ` : '';
      fail(new Error(`${reason}${error.message}\n${stdout}`));
    });
  });
}

/** Runs a command to its end and gives its standard output. A failure carries all that it printed. */
export async function run(cwd: string, command: Command, timeout = 0) {
  return (await execute(cwd, command, timeout)).stdout;
}

// Vite says this of any build that takes some seconds, as all do on a busy machine.
const SLOW_BUILD = /\[PLUGIN_TIMINGS\].*?Learn more at \S+/gs;

/** Runs a Node program, and fails on a warning too: any word on its standard error. */
export async function runWithoutWarnings(cwd: string, args: string[]) {
  const { stdout, stderr } = await execute(cwd, [process.execPath, ...args]);
  if (stderr.replace(SLOW_BUILD, '').trim())
    throw new Error(`${args.join(' ')} warned:\n${stderr}`);
  return stdout;
}
