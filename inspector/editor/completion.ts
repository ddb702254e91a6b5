import type { Completion, CompletionSource } from '@codemirror/autocomplete';
import { schemaCompletionSource } from '@codemirror/lang-sql';
import { syntaxTree } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import type { TableSchema } from '../../hooks/index.js';
import { quoted } from '../sql/own-sql.js';
import { nameOf, tokensOf } from '../sql/tokens.js';
import { dialect } from './highlighting.js';

const KEYWORDS = new Set(dialect.spec.keywords!.split(' '));

/** Completes tables, the columns after a table or its alias, and those of the tables in the text. */
export function schemaCompletion(tables: TableSchema[]): Extension {
  const schema = Object.fromEntries(
    tables.map((table) => [
      // CodeMirror would take a dot for the end of a schema's name.
      table.name.replaceAll('.', '\\.'),
      { self: completionOf(table.name, table.type, 2), children: columnsOf(table) },
    ]),
  );
  return [schemaCompletionSource({ dialect, schema }), mentionedColumns(tables)].map(
    (autocomplete) => dialect.language.data.of({ autocomplete }),
  );
}

function mentionedColumns(tables: TableSchema[]): CompletionSource {
  return (context) => {
    const { state, pos, explicit } = context;
    const word = context.matchBefore(/[\w."]*/)!;
    const isInText = /String|Comment/.test(syntaxTree(state).resolveInner(pos, -1).name);
    if (isInText || /[."]/.test(word.text) || (word.text === '' && !explicit)) return null;
    const nearby = state.sliceDoc(Math.max(pos - 2000, 0), pos + 2000);
    const names = new Set(Array.from(tokensOf(nearby), (token) => nameOf(token).toLowerCase()));
    const options = tables.filter(({ name }) => names.has(name.toLowerCase())).flatMap(columnsOf);
    return { from: word.from, options, validFor: /^\w*$/ };
  };
}

function columnsOf({ columns }: TableSchema): Completion[] {
  return columns.map(({ name, type }) => completionOf(name, type.toLowerCase() || 'column', 1));
}

function completionOf(label: string, detail: string, boost: number): Completion {
  const isPlain = /^[a-z_]\w*$/i.test(label) && !KEYWORDS.has(label.toLowerCase());
  return { label, detail, boost, apply: isPlain ? undefined : quoted(label) };
}
