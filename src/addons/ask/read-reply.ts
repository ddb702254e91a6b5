import { jsonObjectsIn } from './json-objects.js';

export interface AskResult {
  /** One query that compiles, only reads and takes no parameters. It has not been run. */
  sql: string;
  /** The model's own words, unchecked. Empty if it gave none. */
  explanation: string;
}

interface Given {
  sql: string | null;
  explanation?: unknown;
}

const THINKING = /^\s*<(think|thinking)>[^]*?(?:<\/\1>|$)/;
const FENCE = /^[ \t]*(`{3,})(\w*)[ \t\r]*\n([^]*?)^[ \t]*\1/gm;
/** What stands for a query where a reply only repeats the form that was asked for. */
const PLACEHOLDER = /^(SELECT\s*)?(\.{3}|…|<[^<>]*>)$/i;

/**
 * The answer in a model's reply, if it has one, still unchecked. One in a fence counts before one
 * in prose, and a later before an earlier, which it corrects.
 */
export function readReply(reply: string): AskResult | undefined {
  const text = reply.replace(THINKING, '');
  const fences = [...text.matchAll(FENCE)];
  const given = fences.flatMap((fence) => answersIn(fence[3]!)).at(-1) ?? answersIn(text).at(-1);
  if (given) return { sql: trimmed(given.sql), explanation: trimmed(given.explanation) };

  const query = fences.filter((fence) => /^sql(ite)?$/i.test(fence[2]!)).at(-1);
  return query && { sql: trimmed(query[3]), explanation: trimmed(text.replace(FENCE, '')) };
}

function answersIn(text: string): Given[] {
  return jsonObjectsIn(text, isGiven).filter(({ sql }) => !PLACEHOLDER.test(trimmed(sql)));
}

function isGiven(value: unknown): value is Given {
  const { sql } = value as Record<string, unknown>;
  return typeof sql === 'string' || sql === null;
}

function trimmed(value: unknown): string {
  return typeof value === 'string' ? value.trim() : '';
}
