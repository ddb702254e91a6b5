import { dirname, relative, resolve, sep } from 'node:path';

const ROOT = resolve(import.meta.dirname, '..');

/** Selects the path of every kind of import. */
export const IMPORT_SOURCES =
  ':matches(ImportDeclaration, ImportExpression, TSImportType, ExportAllDeclaration, ExportNamedDeclaration) > Literal.source';

/**
 * @param {string} specifier
 * @param {string} importer
 * @returns {string} A package's specifier as it is, a file's as a path from the project's root.
 */
function targetOf(specifier, importer) {
  if (!specifier.startsWith('.')) return specifier;
  return `./${relative(ROOT, resolve(dirname(importer), specifier)).replaceAll(sep, '/')}`;
}

/**
 * Allows a file only the listed imports. ESLint's `no-restricted-imports` would not do: it sees
 * no `import()`, and matches a relative path as it is written instead of where it leads.
 *
 * @type {import('eslint').Rule.RuleModule}
 */
export const layoutRule = {
  meta: {
    type: 'problem',
    schema: [{ type: 'array', items: { type: 'string' } }],
    messages: { forbidden: 'This file may not import {{target}}, only: {{allowed}}.' },
  },
  create(context) {
    /** @type {string[]} */
    const allowed = context.options[0];
    const prefixes = allowed.map((name) => (name.endsWith('/') ? name : `${name}/`));
    return {
      /** @param {import('estree').Literal} node */
      [IMPORT_SOURCES](node) {
        const target = targetOf(String(node.value), context.filename);
        if (prefixes.some((prefix) => `${target}/`.startsWith(prefix))) return;
        context.report({
          node,
          messageId: 'forbidden',
          data: { target, allowed: allowed.join(', ') },
        });
      },
    };
  },
};
