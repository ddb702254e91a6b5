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
};

/** Runs a command to its end and gives its standard output. A failure carries all that it printed. */
export function run(cwd: string, [command, ...args]: [string, ...string[]], timeout = 0) {
  return new Promise<string>((succeed, fail) => {
    execFile(command, args, { cwd, env: userEnv, timeout }, (error, stdout) => {
      if (!error) return succeed(stdout);
      const reason = error.killed ? `Still running after ${timeout} ms. ` : '';
      fail(new Error(`${reason}${error.message}\n${stdout}`));
    });
  });
}
