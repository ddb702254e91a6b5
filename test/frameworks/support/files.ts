import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { projectRoot } from '../../package/support/command.js';

export function addFixtures(app: string) {
  cpSync(join(import.meta.dirname, '../fixtures'), app, { recursive: true });
}

export function addFiles(app: string, files: Record<string, string>) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(app, name)), { recursive: true });
    writeFileSync(join(app, name), content);
  }
}

/** Adds files of a recipe, from the blocks of a page in `docs/` that start with their names. */
export function addRecipe(app: string, page: string, ...names: string[]) {
  const blocks = readFileSync(join(projectRoot, 'docs', page), 'utf8').split(/^```.*\n/m);
  for (const name of names) {
    const block = blocks.find((text) => text.startsWith(`// ${name}\n`));
    if (!block) throw new Error(`${page} has no ${name}.`);
    addFiles(app, { [name]: block });
  }
}
