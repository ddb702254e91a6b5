// Type-checks each ```ts and ```tsx block of the given Markdown files (by default the README and
// docs/) as a module of its own. A snippet may use `db` without declaring it, and import
// `userOf` from '@/auth', which stands for the application's own login.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import ts from 'typescript';

const FENCED_BLOCK = /^[ \t]*(`{3,})(\S*)[^\n]*\n([\s\S]*?)^[ \t]*\1[ \t\r]*$/gm;
const AMBIENT = `declare const db: import('react-live-sqlite/core').Database;
declare module '@/auth' {
  export function userOf(request: Request): Promise<string | null>;
}`;

/** @typedef {{ page: string, fenceLine: number, extension: string, code: string }} Snippet */

/** @returns {string[]} */
function manualPages() {
  const docs = existsSync('docs') ? readdirSync('docs', { recursive: true, encoding: 'utf8' }) : [];
  return [
    'README.md',
    ...docs.filter((name) => name.endsWith('.md')).map((name) => `docs/${name}`),
  ];
}

/**
 * @param {string} page
 * @returns {Snippet[]}
 */
function snippetsOf(page) {
  const text = readFileSync(page, 'utf8');
  return [...text.matchAll(FENCED_BLOCK)].flatMap(({ 2: extension, 3: code = '', index }) =>
    extension === 'ts' || extension === 'tsx'
      ? [{ page, fenceLine: text.slice(0, index).split('\n').length, extension, code }]
      : [],
  );
}

/**
 * Compiles files that exist only in memory, with the project's options.
 *
 * @param {Map<string, string>} files
 * @returns {readonly ts.Diagnostic[]}
 */
function typeCheck(files) {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const options = {
    ...ts.parseJsonConfigFileContent(config, ts.sys, process.cwd()).options,
    moduleDetection: ts.ModuleDetectionKind.Force,
    // A reader's application has a bundler's globals, but not Node's.
    types: ['vite/client'],
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => files.get(resolve(path)) ?? ts.sys.readFile(path);
  const program = ts.createProgram([...files.keys()], options, host);
  // Only theirs: the source that they import has its own check.
  return [...files.keys()].flatMap((path) =>
    ts.getPreEmitDiagnostics(program, program.getSourceFile(path)),
  );
}

/**
 * @param {ts.Diagnostic} diagnostic
 * @param {Map<string, Snippet>} snippets
 * @returns {string}
 */
function describe({ file, start = 0, messageText }, snippets) {
  const message = ts.flattenDiagnosticMessageText(messageText, '\n');
  if (!file) return message;
  const line = file.getLineAndCharacterOfPosition(start).line + 1;
  const snippet = snippets.get(resolve(file.fileName));
  const place = snippet
    ? `${snippet.page}:${snippet.fenceLine + line}`
    : `${file.fileName}:${line}`;
  return `${place}: ${message}`;
}

const pages = process.argv.length > 2 ? process.argv.slice(2) : manualPages();
const snippets = new Map(
  pages
    .flatMap(snippetsOf)
    .map((snippet, index) => [resolve(`snippet-${index}.${snippet.extension}`), snippet]),
);
const files = new Map([...snippets].map(([path, { code }]) => [path, code]));
const problems = typeCheck(files.set(resolve('snippet-globals.d.ts'), AMBIENT));

for (const problem of problems) console.error(describe(problem, snippets));
console.log(
  `Checked ${snippets.size} snippets in ${pages.length} pages: ${problems.length} errors.`,
);
process.exitCode = problems.length === 0 ? 0 : 1;
