import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';
import { IMPORT_SOURCES } from './layout-rule.js';

/** @type {Map<string, { modified: number, files: string[] }>} */
const known = new Map();

/**
 * @param {string} specifier
 * @param {string} importer
 * @returns {string | undefined} The source file of ours that it leads to.
 */
function fileOf(specifier, importer) {
  if (!specifier.startsWith('.')) return undefined;
  const stem = resolve(dirname(importer), specifier).replace(/\.js$/, '');
  return [`${stem}.ts`, `${stem}.tsx`].find(existsSync);
}

/** @param {string} file */
function importsOf(file) {
  const modified = statSync(file).mtimeMs;
  const cached = known.get(file);
  if (cached?.modified === modified) return cached.files;
  const { importedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'));
  const files = importedFiles.flatMap(({ fileName }) => fileOf(fileName, file) ?? []);
  known.set(file, { modified, files });
  return files;
}

/**
 * @param {string} from
 * @param {string} to
 * @param {Set<string>} seen
 * @returns {string[] | undefined}
 */
function pathBetween(from, to, seen) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of importsOf(from)) {
    const rest = pathBetween(next, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

/**
 * Refuses a circle of imports. Unlike the usual plugins it counts imports of types, which tie files
 * together for a reader just as much.
 *
 * @type {import('eslint').Rule.RuleModule}
 */
export const circleRule = {
  meta: { type: 'problem', schema: [], messages: { circle: 'This import leads back: {{path}}.' } },
  create(context) {
    /** @type {Set<string>} */
    const seen = new Set();
    return {
      /** @param {import('estree').Literal} node */
      [IMPORT_SOURCES](node) {
        const target = fileOf(String(node.value), context.filename);
        const path = target && pathBetween(target, context.filename, seen);
        if (!path) return;
        const names = path.map((file) => relative(context.cwd, file));
        context.report({ node, messageId: 'circle', data: { path: names.join(' → ') } });
      },
    };
  },
};
