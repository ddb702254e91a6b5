import { SQLDialect, SQLite } from '@codemirror/lang-sql';
import { tagHighlighter, tags } from '@lezer/highlight';

/** CodeMirror's SQLite, without the shell's dot commands and with the words that it lacks. */
export const dialect = SQLDialect.define({
  ...SQLite.spec,
  keywords: `${SQLite.spec.keywords} filter generated materialized nothing nulls over partition returning stored strict window`,
  builtin:
    'abs avg coalesce concat format group_concat hex ifnull iif instr json_each json_extract ' +
    'json_group_array json_object length lower max min nullif printf random round row_number ' +
    'strftime substr sum trim typeof unixepoch upper',
  identifierQuotes: '`"[',
  caseInsensitiveIdentifiers: true,
});

/** Gives classes, so that the editor and the SQL in lists share one set of colours. */
export const highlighter = tagHighlighter([
  { tag: [tags.keyword, tags.typeName, tags.null, tags.bool], class: 'sql-keyword' },
  { tag: tags.string, class: 'sql-string' },
  { tag: tags.special(tags.string), class: 'sql-name' },
  { tag: [tags.number, tags.standard(tags.name), tags.special(tags.name)], class: 'sql-number' },
  { tag: tags.comment, class: 'sql-comment' },
]);
