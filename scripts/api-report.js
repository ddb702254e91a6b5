// Lists each entry's exports and every type of ours that they reach, from the built package. It fails
// when that differs from the report that is checked in, or with --write, updates the report.
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import ts from 'typescript';

const REPORT = 'test/package/public-api.txt';

/** @type {Record<string, { types?: string }>} */
const exported = JSON.parse(readFileSync('package.json', 'utf8')).exports;
const entries = Object.entries(exported).flatMap(([name, { types }]) =>
  types ? { name, types } : [],
);
const program = ts.createProgram(
  entries.map(({ types }) => types),
  { module: ts.ModuleKind.NodeNext, types: [] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

/** @type {Map<ts.Node, string>} Each statement that was reached, with its name. */
const reached = new Map();

/** @param {ts.Symbol} given */
function reach(given) {
  const symbol = given.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(given) : given;
  for (const declaration of symbol.declarations ?? []) {
    const statement = ts.findAncestor(
      declaration,
      ({ parent }) => parent && ts.isSourceFile(parent),
    );
    const isOurs = resolve(declaration.getSourceFile().fileName).startsWith(resolve('dist'));
    if (!statement || !isOurs || reached.has(statement)) continue;
    reached.set(statement, symbol.name);
    reachFrom(statement);
  }
}

/** @param {ts.Node} node */
function reachFrom(node) {
  const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
  if (symbol) reach(symbol);
  ts.forEachChild(node, reachFrom);
}

const lists = entries.map(({ name, types }) => {
  const file = program.getSourceFile(types);
  const entry = file && checker.getSymbolAtLocation(file);
  if (!entry) throw new Error(`${types} is missing. Run npm run build first.`);
  const symbols = checker.getExportsOfModule(entry);
  symbols.forEach(reach);
  return [`// Entry ${name}`, ...symbols.map((symbol) => symbol.name).sort()].join('\n');
});
const declarations = [...reached]
  .sort(([, a], [, b]) => a.localeCompare(b, 'en'))
  .map(([node]) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()))
  .map((text) => text.replace(/^(export )?(declare )?/, ''));
const report = `${[...lists, '// Declarations', ...declarations].join('\n\n')}\n`;

if (process.argv.includes('--write')) {
  writeFileSync(REPORT, report);
} else if (report !== readFileSync(REPORT, 'utf8')) {
  console.error(`The public API differs from ${REPORT}. Run npm run report:api, and read the diff:
a program that was written against a release must keep working.`);
  process.exitCode = 1;
}
