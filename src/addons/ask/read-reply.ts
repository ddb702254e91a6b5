import { fencesIn, type Fence } from './fences.js';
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

/** Some models are given the opening tag, and write only the closing one, at the start of a line. */
const THINKING = /^\s*<(think|thinking)>[^]*?(?:<\/\1>|$)|^[^]*?\n<\/think>/;
/** What stands for a query where a reply only repeats the form that was asked for. */
const PLACEHOLDER = /^(SELECT\s*)?(\.{3}|…|<[^<>]*>)$/i;

/**
 * The answer in a model's reply, if it has one, still unchecked. One in a fence counts before one
 * in prose, and a later before an earlier, which it corrects.
 */
export function readReply(reply: string): AskResult | undefined {
  const text = reply.replace(THINKING, '');
  const fences = fencesIn(text);
  // What looks like an answer within a query is one of its values.
  const queries = fences.filter(isQuery);
  const others = fences.filter((fence) => !isQuery(fence));
  const given =
    others.flatMap(({ code }) => answersIn(code)).at(-1) ??
    answersIn(without(queries, text)).at(-1);
  if (given) return { sql: trimmed(given.sql), explanation: trimmed(given.explanation) };

  const query = queries.at(-1);
  return query && { sql: trimmed(query.code), explanation: trimmed(without(fences, text)) };
}

function isQuery({ language, code }: Fence): boolean {
  if (!language) return /^\s*(SELECT|WITH)\b/i.test(code);
  return /^sql(ite)?$/i.test(language) && !/^\s*\{/.test(code);
}

function without(fences: Fence[], text: string): string {
  return fences.reduce((rest, { whole }) => rest.replace(whole, ''), text);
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
