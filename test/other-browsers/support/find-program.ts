import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The first of these commands that is on the PATH. Without one, the error says what to install. */
export function findProgram(commands: string[], debianPackages: string): string {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const found = commands
    .flatMap((command) => folders.map((folder) => join(folder, command)))
    .find(existsSync);
  if (found) return found;
  throw new Error(
    `Found no ${commands.join(' or ')} on the PATH. ` +
      `On Debian, install it with: sudo apt-get install ${debianPackages}`,
  );
}
