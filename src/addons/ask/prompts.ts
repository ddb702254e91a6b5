import type { TableSchema } from '../../addon-api.js';
import { quoteIdentifier } from '../../contract/values/identifier.js';

const INSTRUCTIONS = `You write SQLite queries that answer questions about the database below.

Reply with one JSON object and nothing else:
{"sql": "<the query>", "explanation": "<a sentence or two, in the language of the question>"}

- Write exactly one SELECT statement, which may start with WITH. It must only read.
- Use no parameters: write each value as a literal, and text in single quotes.
- Use only the tables, views and columns below. You cannot see their rows.
- Give each column of the result a name of its own.
- If no such query answers the question, leave "sql" empty and say why in "explanation".`;

/** It holds nothing that varies between calls, so that a provider can cache it. */
export function systemPrompt(tables: readonly TableSchema[]): string {
  const schema = tables.map(definitionOf).join('\n\n') || '-- It has no tables.';
  return `${INSTRUCTIONS}\n\nThe database:\n\n${schema}`;
}

/** `generate` keeps no conversation, so this repeats what was said. */
export function mendingPrompt(question: string, reply: string, reason: string): string {
  return [
    question,
    `You replied:\n${reply}`,
    `That could not be used. ${reason}`,
    'Mend it if you can, and reply with the JSON object alone.',
  ].join('\n\n');
}

/** As it was written, since its checks and comments say what the columns mean. */
function definitionOf({ type, sql, columns }: TableSchema): string {
  if (type !== 'view') return `${sql};`;
  // A view's text keeps a comment at its end, which would swallow the semicolon.
  const statement = /--.*$/.test(sql) ? `${sql}\n;` : `${sql};`;
  // `SELECT *` does not name them.
  const names = columns.map(({ name }) => quoteIdentifier(name)).join(', ');
  return `${statement}\n-- Its columns: ${names.replaceAll('\n', '\n-- ')}`;
}
