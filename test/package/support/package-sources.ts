import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { projectRoot, run } from './command.js';

/** Makes the package available in `folder`, and gives the specifier that installs it. */
type PackageSource = (folder: string) => Promise<string>;

/** What `npm publish` would upload. */
export const tarball: PackageSource = async (folder) => {
  await run(projectRoot, ['npm', 'pack', '--pack-destination', folder]);
  const name = readdirSync(folder).find((file) => file.endsWith('.tgz'))!;
  return `file:${join(folder, name)}`;
};

/** A repository of the working tree, so that uncommitted changes are tested too. */
export const gitUrl: PackageSource = async (folder) => {
  const repository = join(folder, 'repository');
  const files = await run(projectRoot, ['git', 'ls-files', '-z', '-c', '-o', '--exclude-standard']);
  for (const file of files.split('\0')) {
    const source = join(projectRoot, file);
    if (file && existsSync(source)) cpSync(source, join(repository, file));
  }
  const settings = ['user.name=Test', 'user.email=test@example.com', 'commit.gpgsign=false'];
  const git = (...args: string[]) =>
    run(repository, ['git', ...settings.flatMap((setting) => ['-c', setting]), ...args]);
  await git('init', '--quiet');
  await git('add', '.');
  await git('commit', '--quiet', '--no-verify', '--message', 'Working tree');
  return `git+${pathToFileURL(repository).href}`;
};
