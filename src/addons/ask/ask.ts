import { check, classOf, warnOfUnknown, type Database } from '../../addon-api.js';
import { abortedError, DatabaseError } from '../../contract/errors.js';
import { replyTo, type Generate } from './generate.js';
import { mendingPrompt, systemPrompt } from './prompts.js';
import { readReply, type AskResult } from './read-reply.js';
import { refusalOf, type Refusal } from './refusal.js';
import { shownTables } from './shown-tables.js';

export interface AskOptions {
  /** Calls your model: once, and again if its answer needs mending. */
  generate: Generate;
  /** The tables and views that the model is shown. Default: all. It does not limit what the SQL reads. */
  tables?: readonly string[];
  /** Rejects the call at once, and is passed on to `generate`. */
  signal?: AbortSignal;
}

/** Has your model write a query for a question. It sees the schema and no row, and nothing is run. */
export async function ask(db: Database, question: string, options: AskOptions): Promise<AskResult> {
  checkArguments(db, question, options);
  const { generate, tables, signal = new AbortController().signal } = options;
  const system = systemPrompt(shownTables(await unlessAborted(signal, () => db.schema()), tables));

  async function attempt(prompt: string): Promise<Attempt> {
    const reply = await unlessAborted(signal, () => replyTo(generate, { system, prompt, signal }));
    const answer = readReply(reply);
    return { reply, answer, refusal: await unlessAborted(signal, () => refusalOf(db, answer)) };
  }

  let last = await attempt(question);
  if (last.refusal) last = await attempt(mendingPrompt(question, last.reply, last.refusal.reason));
  if (!last.refusal) return last.answer!;
  const { reason, cause } = last.refusal;
  throw new DatabaseError('ASK_FAILED', `The model gave no usable query in two tries. ${reason}`, {
    sql: last.answer?.sql || undefined,
    ...(cause && { cause, offset: cause.offset }),
  });
}

interface Attempt {
  reply: string;
  answer: AskResult | undefined;
  refusal: Refusal | undefined;
}

function checkArguments(db: Database, question: string, options: AskOptions): void {
  check(
    typeof db?.schema === 'function' && typeof db.prepare === 'function',
    'ask takes a database first, from openDatabase or useDatabase. A transaction will not do.',
  );
  check(typeof question === 'string', `ask takes the question as text, not ${classOf(question)}.`);
  check(question.trim() !== '', 'The question is empty.');
  warnOfUnknown('ask', options, ['generate', 'tables', 'signal']);
  check(
    typeof options?.generate === 'function',
    'ask needs a function that calls your model: ask(db, question, { generate }).',
  );
  const { tables, signal } = options;
  check(
    tables === undefined ||
      (Array.isArray(tables) &&
        tables.length > 0 &&
        tables.every((name) => typeof name === 'string')),
    'tables must be an array of one or more names. Leave it out to show the model every table.',
  );
  check(
    signal === undefined || typeof signal?.addEventListener === 'function',
    'signal must be an AbortSignal, such as controller.signal.',
  );
}

/** Does not wait for `work` to notice the signal: a `generate` may well ignore it. */
function unlessAborted<T>(signal: AbortSignal, work: () => Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(abortedError(signal.reason));
    if (signal.aborted) return abort();
    signal.addEventListener('abort', abort, { once: true });
    void work()
      .finally(() => signal.removeEventListener('abort', abort))
      .then(resolve, reject);
  });
}
